# shellcheck shell=bash
_panelctl() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command='' word key='' index
    local commands='status get set up down dim undim reapply is-open auto refresh hold config why monitor reload doctor calibrate measure identify edid-override check-config'
    local options='--json --all --round --waybar --panel --fade --root --new-profile --vbt --output --seconds --unset --choices --version --help'
    local -a source=(-W '')

    for ((index = 1; index < COMP_CWORD; index++)); do
        word=${COMP_WORDS[index]}
        [[ $command = config && $word != -* && ${COMP_WORDS[index - 1]} != --@(panel|root) ]] && key+=$word
        [[ $command = hold && $word != -* ]] && command=held
        [[ -z $command && " $commands " = *" $word "* ]] && command=$word
    done

    case $previous,$current,$command in
    *,held) source=(-f) ;;
    --panel,*)
        source[1]=all
        for word in /sys/class/drm/card*-{eDP,LVDS,DSI}-*; do
            [ -e "$word" ] && source[1]+=" ${word#*-}"
        done
        ;;
    --fade,* | --seconds,*) ;;
    --root,*) source=(-d) ;;
    -o,* | --vbt,* | --output,*) source=(-f) ;;
    *,-*,*) source=(-W "$options") ;;
    *,) source=(-W "$commands") ;;
    *,auto) source=(-W 'on off toggle forget') ;;
    *,refresh) source=(-W 'auto low native unmanaged try release') ;;
    *,hold) source=(-c) ;;
    *,config) source[1]=$(panelctl config --choices ${key:+"$key"} 2>/dev/null) ;;
    *,identify | *,edid-override | *,check-config) source=(-f) ;;
    esac
    [ "${source[0]}" = -W ] || compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "${source[@]}" -- "$current")
}
complete -F _panelctl panelctl
