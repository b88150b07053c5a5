#compdef panelctl

local -a panels=(/sys/class/drm/card*-(eDP|LVDS|DSI)-*(N:t))
local -a subcommands=(
    'status:show the panel and its limits'
    'get:print the brightness'
    'set:set the brightness'
    'up:one step brighter'
    'down:one step darker'
    'dim:lower the brightness for now'
    'undim:give it back'
    'reapply:write the level again'
    'is-open:fail if the panel is shut or unused'
    'auto:follow the light'
    'refresh:show or set the refresh mode'
    'hold:run a command as on AC'
    'config:show or change a setting'
    'why:say what changed the level and the rate'
    'monitor:print each change'
    'reload:read the configuration again'
    'doctor:say what to try next'
    'calibrate:find the lowest usable level'
    'measure:measure the draw on battery'
    'identify:show the profile of an EDID'
    'edid-override:add the low rate to an EDID'
    'check-config:check the configuration'
)
local context state state_descr line
local -A opt_args

_arguments \
    '--json[print JSON]' \
    '--all[list the default settings too]' \
    '--round[print a whole number]' \
    '--waybar[print for Waybar]' \
    "*--panel[use this panel]:connector:(all ${panels#*-})" \
    '--fade[take this long]:milliseconds:' \
    '--root[read configuration under this folder]:folder:_files -/' \
    '--new-profile[print a profile to fill in]' \
    '--vbt[read this firmware table too]:file:_files' \
    '(-o --output)'{-o,--output}'[the file to write]:file:_files' \
    '--seconds[measure for this long]:seconds:' \
    '--unset[take a setting back]' \
    '--choices[list the keys, or the values of one]' \
    '(- *)--version[print the version]' \
    '(- *)--help[print a summary]' \
    '1: :->command' \
    '*: :->argument' && return

case $state,$line[1] in
command,*) _describe command subcommands ;;
argument,auto) compadd on off toggle forget ;;
argument,refresh) compadd auto low native unmanaged try release ;;
argument,hold) _command_names -e || _files ;;
argument,config) compadd -- $(panelctl config --choices ${line[2,-2]} 2>/dev/null) ;;
argument,(identify|edid-override|check-config)) _files ;;
esac
