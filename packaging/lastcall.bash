# bash completion for lastcall. Options and names come from the program itself.

_lastcall_names() { "${COMP_WORDS[0]}" list "$1" 2>/dev/null | cut -d ' ' -f 1; }

# Offers the given words for the last item of a list with commas.
_lastcall_offer() {
    local last=${current##*,}
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -P "${current%"$last"}" -W "$*" -- "$last")
}

_lastcall_files() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$current")
}

_lastcall() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local command=${COMP_WORDS[1]} help
    COMPREPLY=()
    # bash splits --rule=GLOB at the sign.
    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $current != = ]] || current=

    if ((COMP_CWORD == 1)); then
        _lastcall_offer run replay exec init report list explain build --help --version
        return
    fi
    if [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " == *" -- "* ]]; then
        _lastcall_files
        return
    fi
    help=$("${COMP_WORDS[0]}" "$command" --help 2>/dev/null | sed '1,/^Options:/d')
    case $previous in
    --rule) _lastcall_offer "$(_lastcall_names rules)" ;;
    --scenario | --skip-scenario) _lastcall_offer "$(_lastcall_names scenarios | sed 'p; s|.*/||' | sort -u)" ;;
    --skip-fault) _lastcall_offer "$(_lastcall_names faults)" ;;
    --fault) _lastcall_offer none "$(_lastcall_names faults)" ;;
    --lane) _lastcall_offer "$(_lastcall_names lanes)" ;;
    --strategy) _lastcall_offer random pct pos delay ;;
    --cases) _lastcall_offer auto none gtest catch2 doctest glib ;;
    --stop-signal) _lastcall_offer TERM INT HUP QUIT USR1 USR2 KILL ;;
    --case | --skip-status | --stop-limit) ;;
    --color) _lastcall_offer auto always never ;;
    --seed | --schedules | --time | --run-limit | --memory | --shard | --jobs | -j) ;;
    *)
        if [[ $previous == -o || $help == *" $previous "@(FILE|DIR|CMD)* ]]; then
            _lastcall_files
        elif [[ $current == -* ]]; then
            _lastcall_offer "$(grep -oE -- '--[a-z-]+' <<<"$help")"
        else
            case $command in
            list) _lastcall_offer targets rules scenarios faults kinds lanes ;;
            explain) _lastcall_offer "$(_lastcall_names rules)" ;;
            init) _lastcall_offer "$(_lastcall_names kinds)" ;;
            run | replay | build) _lastcall_offer "$(_lastcall_names targets)" ;;&
            run | replay | build | report) _lastcall_files ;;
            esac
        fi
        ;;
    esac
}

complete -F _lastcall lastcall
