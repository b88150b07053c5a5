profiles = files(
  'panels.d/B156HAN02.2.conf',
  'panels.d/B156HAN02.5.conf',
  'panels.d/B156XTN04.5.conf',
  'panels.d/G156HAN03.0.conf',
  'panels.d/G156XTN02.0.conf',
)
install_data(profiles, install_dir: profiledir)
configure_file(input: '90-paneld.rules.in', output: '90-paneld.rules', configuration: {'libexecdir': libexecdir},
  install_dir: root_libdir / 'udev/rules.d')
install_data('paneld.conf', install_dir: datadir / 'paneld')

# The programs read /etc whatever the prefix is.
install_emptydir('/etc/paneld/panels.d')
meson.add_install_script('install-if-absent', files('paneld.conf'), '/etc/paneld/paneld.conf')

test('shipped configuration', panelctl, args: ['check-config', profiles, files('paneld.conf')])
