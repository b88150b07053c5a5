agent_sources = files('main.c',
  'desktop/desktop.c', 'desktop/detect.c', 'desktop/ipc.c', 'desktop/peer.c', 'desktop/session.c',
  'desktop/turn.c',
  'idle/inhibitions.c',
  'relay/adjuster.c', 'relay/panels.c', 'relay/relay.c', 'relay/report.c', 'relay/restore.c')
agent_needs = [linux, declare_dependency(include_directories: '.')]
agent_defines = []

scanner = find_program('wayland-scanner',
  required: get_option('wlroots').enabled() or get_option('kde').enabled())
back_ends = {
  'wlroots': {
    'needs': {'wayland-client': '>= 1.20'},
    'sources': files('tiling/compositor.c', 'tiling/hyprland.c', 'idle/idle-wayland.c',
      'tiling/niri.c', 'tiling/sway.c', 'tiling/wlroots.c'),
    'protocols': ['idle/idle-notify.xml', 'tiling/output-management.xml'],
  },
  'kde': {
    'needs': {'wayland-client': '>= 1.20'},
    'sources': files('plasma/kde.c'),
    'protocols': ['plasma/kwin-outputs.xml'],
  },
  'gnome': {
    'needs': {'libsystemd': []},
    'sources': files('gnome/cinnamon.c', 'gnome/extension.c', 'gnome/gnome.c', 'gnome/mutter.c',
      'gnome/mutter-layout.c', 'gnome/power-plugin.c'),
  },
  'x11': {
    'needs': {'xcb': [], 'xcb-randr': [], 'xcb-res': [], 'xcb-sync': []},
    'sources': files('idle/idle-x11.c', 'x11/x11.c', 'x11/xserver.c'),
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
  agent_sources += files('wayland/heads.c', 'wayland/wayland.c')
endif

summary('Desktops', built.length() > 0 ? ' '.join(built) : 'none')
