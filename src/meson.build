headers = include_directories('../include')

core = declare_dependency(
  include_directories: headers,
  dependencies: libm,
  link_with: static_library('core',
    'util/base.c', 'util/output-name.c', 'util/strlist.c', 'util/text.c', 'util/value.c',
    'firmware/edid.c', 'firmware/edid-dump.c', 'firmware/edid-facts.c', 'firmware/edid-override.c',
    'firmware/timing.c', 'firmware/vbt.c',
    'limits/curve.c', 'limits/limits.c', 'limits/machine.c', 'limits/match.c', 'limits/rates.c',
    'limits/response.c', 'limits/settings.c',
    'measure/estimate.c', 'measure/experiment.c',
    include_directories: headers, dependencies: libm),
)

policy = declare_dependency(
  dependencies: core,
  link_with: static_library('policy',
    'policy/desktop.c', 'policy/event-text.c', 'policy/feedback.c', 'policy/reading.c',
    'policy/lease.c', 'policy/level.c', 'policy/light.c',
    'policy/light-curve.c', 'policy/light-filter.c',
    'policy/picture.c', 'policy/policy.c', 'policy/power.c', 'policy/ramp.c', 'policy/rate.c', 'policy/request.c', 'policy/runner.c',
    'policy/scale.c', 'policy/screen.c', 'policy/seat.c', 'policy/share.c', 'policy/snapshot.c', 'policy/spell.c',
    'policy/state.c', 'policy/preference.c', 'policy/writer.c',
    dependencies: core),
)

config = declare_dependency(
  dependencies: [policy, inih],
  link_with: static_library('config',
    'config/config.c', 'config/edid-file.c', 'config/edit.c', 'config/encoding.c', 'config/file.c', 'config/ini.c',
    'config/keys.c', 'config/profile.c', 'config/state-file.c',
    dependencies: [policy, inih]),
)

# Each program is linked only against the libraries that it uses.
linux_needs = [config, libsystemd, libudev, libdrm, jsonc]
linux = declare_dependency(
  dependencies: linux_needs,
  link_with: static_library('linux',
    'linux/access.c', 'linux/attribute.c', 'linux/backlight.c', 'linux/blanking.c',
    'linux/bus.c', 'linux/bus-dict.c', 'linux/connector.c', 'linux/hardware.c', 'linux/json.c', 'linux/kms.c',
    'linux/log.c', 'linux/logind.c', 'linux/loop.c', 'linux/meter.c', 'linux/pairing.c', 'linux/power.c',
    'linux/power-profile.c', 'linux/seat.c', 'linux/self-refresh.c', 'linux/sensor.c', 'linux/sysfs.c', 'linux/uevents.c', 'linux/vblank.c',
    dependencies: linux_needs),
)

executable('paneld',
  'daemon/agents.c', 'daemon/authority.c', 'daemon/bus-log.c', 'daemon/bus-manager.c', 'daemon/bus-methods.c',
  'daemon/bus-panel.c', 'daemon/callers.c', 'daemon/dispatch.c', 'daemon/history.c', 'daemon/holds.c',
  'daemon/main.c',
  'daemon/manager.c', 'daemon/panel.c', 'daemon/panel-list.c', 'daemon/status.c', 'daemon/store.c',
  'daemon/supplies.c', 'daemon/systemd.c',
  dependencies: linux, install: true, install_dir: sbindir)

panelctl = executable('panelctl',
  'panelctl/auto.c', 'panelctl/brightness.c', 'panelctl/calibrate.c', 'panelctl/calibration.c',
  'panelctl/check-config.c', 'panelctl/client.c', 'panelctl/client-wait.c', 'panelctl/panel-json.c', 'panelctl/config.c', 'panelctl/config-change.c',
  'panelctl/doctor.c', 'panelctl/doctor-machine.c',
  'panelctl/doctor-panel.c', 'panelctl/edid-override.c', 'panelctl/help.c', 'panelctl/hold.c', 'panelctl/identify.c',
  'panelctl/interview.c', 'panelctl/is-open.c', 'panelctl/question.c', 'panelctl/search.c', 'panelctl/doctor-flicker.c', 'panelctl/main.c', 'panelctl/measure.c', 'panelctl/measurement.c', 'panelctl/monitor.c',
  'panelctl/new-profile.c', 'panelctl/output.c', 'panelctl/refresh.c', 'panelctl/report.c',
  'panelctl/scanout.c', 'panelctl/selection.c', 'panelctl/status.c', 'panelctl/edid-input.c',
  'panelctl/survey.c', 'panelctl/lease.c', 'panelctl/why.c',
  dependencies: linux, install: true)

libexecdir = prefix / get_option('libexecdir') / 'paneld'
executable('paneld-probe', 'probe/main.c', dependencies: linux, install: true, install_dir: libexecdir)

subdir('agent')
executable('paneld-agent', agent_sources, c_args: agent_defines, dependencies: agent_needs, install: true)
