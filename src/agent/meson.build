agent_sources = files('desktop.c', 'main.c', 'relay.c', 'session.c')
agent_needs = [linux]
agent_defines = []

scanner = find_program('wayland-scanner', required: get_option('wlroots'))
back_ends = {
  'wlroots': scanner.found() ? dependency('wayland-client', version: '>= 1.20', required: get_option('wlroots')) : disabler(),
  'kde': dependency('wayland-client', version: '>= 1.20', required: get_option('kde')),
  'gnome': dependency('libsystemd', required: get_option('gnome')),
  'x11': dependency('xcb-randr', required: get_option('x11')),
}
built = []
foreach name, library : back_ends
  found = not is_disabler(library) and library.found()
  agent_defines += '-DHAVE_@0@=@1@'.format(name.to_upper(), found.to_int())
  if found
    built += name
    agent_sources += files('@0@.c'.format(name))
    agent_needs += library
  endif
endforeach
if 'wlroots' in built or 'kde' in built
  agent_sources += files('wayland.c')
endif
if 'x11' in built
  agent_needs += dependency('xcb')
endif
if 'wlroots' in built
  foreach kind, suffix : {'client-header': 'h', 'private-code': 'c'}
    agent_sources += custom_target(input: 'output-management.xml', output: '@BASENAME@.' + suffix,
      command: [scanner, kind, '@INPUT@', '@OUTPUT@'])
  endforeach
endif

summary('Desktops', built.length() > 0 ? ' '.join(built) : 'none')
