scdoc = find_program('scdoc', required: get_option('man'))
if scdoc.found()
  foreach page : ['panelctl.1', 'paneld-agent.1', 'paneld.conf.5', 'org.paneld.Panel1.5', 'paneld.8']
    custom_target(input: page + '.scd', output: page, command: scdoc, feed: true, capture: true,
      install: true, install_dir: get_option('mandir') / 'man' + page.substring(-1))
  endforeach
endif
