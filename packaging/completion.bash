# shellcheck shell=bash
# Completion for flowlog and flowlog-analyze. The options come from the command's own --help.

_flowlog() {
    local command=$1 current=$2 previous=$3 words=""
    # Bash makes a word of the = in --option=value.
    if [[ $current == = ]]; then
        current=""
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    local before=${current%"${current##*,}"} # the items of a list that are complete
    case $previous in
    --analysis) words="andersen cspa csda dyck polonius all" ;;
    --disable) words="plan sip fusion sharing simd" ;;
    --fail-on) words="note warning error never" ;;
    --format) words="text json sarif dot" ;;
    --print) words="call_edge points_to argument_points_to" ;;
    --show) words="plan" ;;
    *)
        [[ $current != -* ]] ||
            words=$("${command/#\~/$HOME}" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+' | sort -u)
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$before" -W "$words" -- "${current##*,}")
}

complete -o default -F _flowlog flowlog flowlog-analyze
