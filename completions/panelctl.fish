complete -c panelctl -f

complete -c panelctl -n __fish_use_subcommand -a "
    status\t'Show the panel and its limits'
    get\t'Print the brightness'
    set\t'Set the brightness'
    up\t'One step brighter'
    down\t'One step darker'
    dim\t'Lower the brightness for now'
    undim\t'Give it back'
    reapply\t'Write the level again'
    is-open\t'Fail if the panel is shut or unused'
    auto\t'Follow the light'
    refresh\t'Show or set the refresh mode'
    hold\t'Run a command as on AC'
    config\t'Show or change a setting'
    why\t'Say what changed the level and the rate'
    monitor\t'Print each change'
    reload\t'Read the configuration again'
    doctor\t'Say what to try next'
    calibrate\t'Find the lowest usable level'
    measure\t'Measure the draw on battery'
    identify\t'Show the profile of an EDID'
    edid-override\t'Add the low rate to an EDID'
    check-config\t'Check the configuration'"
complete -c panelctl -n '__fish_seen_subcommand_from auto; and not __fish_seen_subcommand_from refresh' -a 'on off toggle forget'
complete -c panelctl -n '__fish_seen_subcommand_from refresh' -a 'auto low native unmanaged try release'
complete -c panelctl -n '__fish_seen_subcommand_from identify edid-override check-config' -F

function __panelctl_choices
    set -l words (commandline -opc)
    set -e words[1..(contains -i config $words)]
    panelctl config --choices $words 2>/dev/null
end
complete -c panelctl -n '__fish_seen_subcommand_from config' -a '(__panelctl_choices)'
complete -c panelctl -n '__fish_seen_subcommand_from hold' -a '(__fish_complete_subcommand --fcs-skip=2)'

complete -c panelctl -l json -d 'Print JSON'
complete -c panelctl -l panel -x -d 'Use this panel' \
    -a '(string replace -rf "^.*/card\d+-((eDP|LVDS|DSI)-\d+)\$" "\$1" /sys/class/drm/*)'
complete -c panelctl -l panel -x -a all
complete -c panelctl -l all -d 'List the default settings too'
complete -c panelctl -l round -d 'Print a whole number'
complete -c panelctl -l waybar -d 'Print for Waybar'
complete -c panelctl -l fade -x -d 'Take this many milliseconds'
complete -c panelctl -l root -x -a '(__fish_complete_directories)' -d 'Read configuration under this folder'
complete -c panelctl -l new-profile -d 'Print a profile to fill in'
complete -c panelctl -l vbt -r -F -d 'Read this firmware table too'
complete -c panelctl -s o -l output -r -F -d 'The file to write'
complete -c panelctl -l seconds -x -d 'Measure for this long'
complete -c panelctl -l unset -d 'Take a setting back'
complete -c panelctl -l choices -d 'List the keys, or the values of one'
complete -c panelctl -l version -d 'Print the version'
complete -c panelctl -l help -d 'Print a summary'
