if 'gnome' in built
  install_data('extension.js', 'metadata.json', 'shades.js', 'takeover.js',
    install_dir: datadir / 'gnome-shell/extensions/follow-backlight@paneld')
endif
