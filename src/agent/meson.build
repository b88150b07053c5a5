agent_sources = files('adjuster.c', 'desktop.c', 'detect.c', 'inhibitions.c', 'ipc.c', 'main.c',
  'panels.c', 'peer.c', 'relay.c', 'report.c', 'restore.c', 'session.c', 'turn.c')
agent_needs = [linux]
agent_defines = []

scanner = find_program('wayland-scanner',
  required: get_option('wlroots').enabled() or get_option('kde').enabled())
back_ends = {
  'wlroots': {
    'needs': {'wayland-client': '>= 1.20'},
    'sources': files('compositor.c', 'hyprland.c', 'idle-wayland.c', 'niri.c', 'sway.c', 'wlroots.c'),
    'protocols': ['idle-notify.xml', 'output-management.xml'],
  },
  'kde': {
    'needs': {'wayland-client': '>= 1.20'},
    'sources': files('kde.c'),
    'protocols': ['kwin-outputs.xml'],
  },
  'gnome': {
    'needs': {'libsystemd': []},
    'sources': files('cinnamon.c', 'extension.c', 'gnome.c', 'mutter.c', 'mutter-layout.c',
      'power-plugin.c'),
  },
  'x11': {
    'needs': {'xcb': [], 'xcb-randr': [], 'xcb-res': [], 'xcb-sync': []},
    'sources': files('idle-x11.c', 'x11.c', 'xserver.c'),
  },
}
built = []
foreach name, back_end : back_ends
  found = 'protocols' not in back_end or scanner.found()
  libraries = []
  foreach library, version : back_end['needs']
    libraries += dependency(library, version: version, required: get_option(name))
    found = found and libraries[-1].found()
  endforeach
  agent_defines += '-DHAVE_@0@=@1@'.format(name.to_upper(), found.to_int())
  if found
    built += name
    agent_sources += back_end['sources']
    agent_needs += libraries
    foreach protocol : back_end.get('protocols', [])
      foreach kind, suffix : {'client-header': 'h', 'private-code': 'c'}
        agent_sources += custom_target(input: protocol, output: '@BASENAME@.' + suffix,
          command: [scanner, kind, '@INPUT@', '@OUTPUT@'])
      endforeach
    endforeach
  endif
endforeach
if 'wlroots' in built or 'kde' in built
  agent_sources += files('heads.c', 'wayland.c')
endif

summary('Desktops', built.length() > 0 ? ' '.join(built) : 'none')
