install_data('panelctl.bash', rename: 'panelctl', install_dir: datadir / 'bash-completion/completions')
install_data('panelctl.fish', install_dir: datadir / 'fish/vendor_completions.d')

zsh_directory = get_option('zsh_directory') != '' ? get_option('zsh_directory') : datadir / 'zsh/site-functions'
install_data('panelctl.zsh', rename: '_panelctl', install_dir: zsh_directory)
