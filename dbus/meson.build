# Under another prefix, the bus and polkit would not find these two.
install_data('org.paneld.Panel1.conf',
  install_dir: prefix == '/usr' ? datadir / 'dbus-1/system.d' : '/etc/dbus-1/system.d')
install_data('org.paneld.policy', install_dir: '/usr/share/polkit-1/actions')

install_data('org.paneld.Panel1.service', install_dir: datadir / 'dbus-1/system-services')
install_data('org.paneld.Panel1.xml', 'org.paneld.Panel1.Manager.xml', 'org.paneld.Agent1.xml',
  install_dir: datadir / 'dbus-1/interfaces')
