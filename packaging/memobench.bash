# shellcheck shell=bash
# Completion for memobench. The commands and options come from --help, so they cannot go stale.

_memobench() {
    local program=${1/#\~/$HOME} word=$2 before=$3 choices='' i
    for ((i = 2; i < COMP_CWORD; i++)); do
        [[ ${COMP_WORDS[i]} == -- ]] || continue
        # What follows is the user's own command.
        if declare -F _command_offset >/dev/null; then _command_offset $((i + 1)); fi
        return
    done
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help | sed -n 's/^  \([a-z][a-z-]*\)  .*/\1/p')"
    elif [[ $word == -* ]]; then
        choices="--help $("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            grep -v '^example:' | grep -o -e '--[a-z][a-z-]*' | sort -u)"
    elif [[ $before == --size ]]; then
        choices='test default full'
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _memobench memobench
