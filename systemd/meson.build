foreach unit, directory : {'paneld.service': 'system', 'paneld-agent.service': 'user'}
  configure_file(input: unit + '.in', output: unit, configuration: {'bindir': bindir, 'sbindir': sbindir},
    install_dir: prefix / 'lib/systemd' / directory)
endforeach
install_data('paneld-agent.desktop', install_dir: '/etc/xdg/autostart')
