scdoc = find_program('scdoc', required: get_option('man'))
if scdoc.found()
  foreach page : ['panelctl.1', 'paneld-agent.1', 'paneld.conf.5', 'org.paneld.Panel1.5', 'paneld.8']
    source = custom_target(input: ['to-scdoc.awk', page + '.md'], output: page + '.scd',
      command: [find_program('awk'), '-f', '@INPUT@'], capture: true)
    custom_target(input: source, output: page, command: scdoc, feed: true, capture: true,
      install: true, install_dir: get_option('mandir') / 'man' + page.substring(-1))
  endforeach
endif
