# shellcheck shell=bash
_panelctl() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command='' word
    local commands='status get set up down dim undim reapply auto refresh why monitor reload doctor calibrate measure identify edid-override check-config'
    local options='--json --all --round --waybar --panel --fade --root --new-profile --vbt --output --seconds --version --help'
    local -a source=(-W '')

    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ -z $command && " $commands " = *" $word "* ]] && command=$word
    done

    case $previous,$current,$command in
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
    *,identify | *,edid-override | *,check-config) source=(-f) ;;
    esac
    [ "${source[0]}" = -W ] || compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "${source[@]}" -- "$current")
}
complete -F _panelctl panelctl
