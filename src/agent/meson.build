agent_sources = files('main.c',
  'desktop/desktop.c', 'desktop/detect.c', 'desktop/ipc.c', 'desktop/level.c', 'desktop/peer.c',
  'desktop/session.c', 'desktop/sync.c',
  'idle/idleness.c', 'idle/inhibitions.c',
  'picture/shade.c',
  'relay/panels.c', 'relay/reading.c', 'relay/relay.c', 'relay/report.c', 'relay/requests.c',
  'relay/restore.c', 'relay/rival.c', 'relay/shades.c')
protocols = []
agent_needs = [linux, declare_dependency(include_directories: '.')]
agent_defines = ['-DGUARD_PATH="@0@"'.format(libexecdir / 'paneld-gamma-guard')]

ramp_sources = files('picture/ramps.c', 'x11/outputs.c', 'x11/xserver.c')

scanner = find_program('wayland-scanner',
  required: get_option('wlroots').enabled() or get_option('kde').enabled())
back_ends = {
  'wlroots': {
    'needs': {'wayland-client': '>= 1.20'},
    'sources': files('tiling/compositor.c', 'tiling/hyprland.c',
      'tiling/niri.c', 'tiling/reloads.c', 'tiling/sway.c', 'tiling/wlroots.c'),
    'protocols': ['tiling/output-management.xml'],
  },
  'kde': {
    'needs': {'wayland-client': '>= 1.20'},
    'sources': files('plasma/backlight.c', 'plasma/kde.c', 'plasma/slider.c'),
    'protocols': ['plasma/kwin-backlight.xml', 'plasma/kwin-outputs.xml'],
  },
  'gnome': {
    'needs': {'libsystemd': []},
    'sources': files('gnome/cinnamon.c', 'gnome/extension.c', 'gnome/gnome.c', 'gnome/mutter.c',
      'gnome/mutter-layout.c', 'gnome/power-plugin.c', 'gnome/takeover.c', 'idle/idle-mutter.c',
      'picture/shade-shell.c'),
  },
  'x11': {
    'needs': {'xcb': [], 'xcb-randr': [], 'xcb-record': [], 'xcb-res': [], 'xcb-sync': []},
    'sources': files('idle/idle-x11.c', 'picture/ramp-watch.c', 'picture/shade-randr.c',
      'x11/x11.c') + ramp_sources,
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
    protocols += back_end.get('protocols', [])
  endif
endforeach
if protocols.length() > 0
  agent_sources += files('idle/idle-wayland.c', 'picture/gamma-control.c', 'picture/overlay.c',
    'picture/shade-wayland.c', 'wayland/heads.c', 'wayland/wayland.c')
  protocols += ['idle/idle-notify.xml', 'picture/shade-protocols.xml', 'wayland/output-place.xml']
endif
foreach protocol : protocols
  foreach kind, suffix : {'client-header': 'h', 'private-code': 'c'}
    agent_sources += custom_target(input: protocol, output: '@BASENAME@.' + suffix,
      command: [scanner, kind, '@INPUT@', '@OUTPUT@'])
  endforeach
endforeach

if 'x11' in built
  executable('paneld-gamma-guard', 'picture/guard.c', 'desktop/ipc.c', ramp_sources,
    dependencies: agent_needs, install: true, install_dir: libexecdir)
endif

summary('Desktops', built.length() > 0 ? ' '.join(built) : 'none')
