units = {
  'paneld.service': root_libdir / 'systemd/system',
  'paneld-agent.service': prefix / 'lib/systemd/user',
}
foreach unit, directory : units
  configure_file(input: unit + '.in', output: unit, configuration: {'bindir': bindir, 'sbindir': sbindir},
    install_dir: directory)
endforeach
install_data('paneld-agent.desktop', install_dir: '/etc/xdg/autostart')
