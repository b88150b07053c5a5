# Preloaded into the daemon, by the integration tests and the demo.
foreach name : ['write-spy', 'lag', 'no-seat']
  shared_module(name, 'support' / name + '.c', name_prefix: '',
    dependencies: cc.find_library('dl', required: false), override_options: ['b_sanitize=none'])
endforeach

# Without the option these are only compiled, so that they stay in step and get linted.
foreach name : ['edid', 'config', 'state', 'value', 'vbt']
  source = 'fuzz/fuzz-@0@.c'.format(name)
  if get_option('fuzz')
    executable('fuzz-' + name, source, dependencies: config, link_args: '-fsanitize=fuzzer')
  else
    static_library('fuzz-' + name, source, dependencies: config, build_by_default: false)
  endif
endforeach

if get_option('tests').disabled()
  subdir_done()
endif

executable('request-timer', 'bench/request-timer.c', dependencies: linux)
executable('replay-light', 'bench/replay-light.c', dependencies: policy)
executable('logind-set', 'bench/logind-set.c', dependencies: libsystemd)

simulate = executable('simulate',
  'sim/agent.c', 'sim/daemon.c', 'sim/desktops.c', 'sim/main.c', 'sim/person.c', 'sim/rules.c',
  'sim/steps-level.c', 'sim/steps-machine.c', 'sim/steps-power.c', 'sim/steps-seat.c', 'sim/story.c', 'sim/wish.c',
  'sim/world.c',
  dependencies: policy)
test('simulation', simulate, args: '1000000', timeout: 120)

test('corrections', executable('count-corrections', 'sim/corrections.c', 'sim/days.c',
  dependencies: policy), timeout: 120)

play = executable('play-scenario', 'scenario/laptop.c', 'scenario/parse.c', 'scenario/play.c',
  dependencies: policy)
foreach name : ['level', 'writers', 'choices', 'desktops', 'asking', 'gnome', 'plasma', 'saved',
                'light', 'rate', 'lease', 'picture', 'power', 'feedback']
  test('scenarios-' + name, play, args: files('scenario' / name + '.scenario'))
endforeach

cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if cmocka.found()
  foreach name : ['curve', 'edid', 'edit', 'event-text', 'light-curve', 'light-filter', 'measure',
                  'profile', 'rates', 'state', 'preference', 'text', 'value']
    test(name, executable('test-' + name, 'unit/test-@0@.c'.format(name), dependencies: [config, cmocka]),
      workdir: meson.current_source_dir() / 'data', timeout: 120)
  endforeach
endif
