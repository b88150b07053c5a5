units = {
  'paneld.service': root_libdir / 'systemd/system',
  'paneld-probe.service': root_libdir / 'systemd/system',
  'paneld-agent.service': prefix / 'lib/systemd/user',
  'paneld-agent-plasma.service': prefix / 'lib/systemd/user',
}
foreach unit, directory : units
  configure_file(input: unit + '.in', output: unit, install_dir: directory,
    configuration: {'bindir': bindir, 'sbindir': sbindir, 'libexecdir': libexecdir})
endforeach
install_data('systemd-backlight.conf', rename: 'paneld.conf',
  install_dir: root_libdir / 'systemd/system/systemd-backlight@.service.d')
install_data('plasma-powerdevil.conf', rename: 'paneld.conf',
  install_dir: prefix / 'lib/systemd/user/plasma-powerdevil.service.d')
install_data('80-paneld.preset', install_dir: root_libdir / 'systemd/system-preset')
install_data('paneld-agent.desktop', install_dir: '/etc/xdg/autostart')

install_data('paneld.sysusers', rename: 'paneld.conf', install_dir: prefix / 'lib/sysusers.d')
install_data('90-paneld-access.rules', install_dir: root_libdir / 'udev/rules.d')
# Under another prefix, polkit would not find it.
install_data('paneld-sensor.rules', rename: '60-paneld.rules',
  install_dir: '/usr/share/polkit-1/rules.d')

install_data('paneld-package-hook', install_dir: libexecdir, install_mode: 'rwxr-xr-x')
