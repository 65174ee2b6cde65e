# Bash completion for gff. Commands, options and built-ins come from the program's own help.
# shellcheck shell=bash

_gff_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$2")
}

_gff_offer_files() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$1")
}

# The first word that is neither an option nor an option's value.
_gff_command() {
    local i
    for ((i = 1; i < COMP_CWORD; i++)); do
        case ${COMP_WORDS[i]} in
        -j | -e) ((i++)) ;;
        -?*) ;;
        *) echo "${COMP_WORDS[i]}" && return ;;
        esac
    done
}

# The values of an option: its help lists some, as in "--metric ee|pp".
_gff_values() {
    case $1 in
    --method) echo table paper shower ;;
    --tree) echo ca kt antikt ;;
    --algorithm) echo antikt ca kt durham ;;
    --weight) echo all charged charge zero ;;
    --histogram-values | --values) echo density counts ;;
    --parton | --partons | --signal | --background) echo g quark singlet {d,u,s,c,b}{,bar} ;;
    --?*) sed -n "s/^  $1 \\([^ ]*|[^ ]*\\).*/\\1/p" <<<"$2" | tr '|' ' ' ;;
    esac
}

_gff() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 command commands values='' help=''
    COMPREPLY=()
    command=$(_gff_command)
    commands=$("$program" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    grep -qxF -- "$command" <<<"$commands" && help=$("$program" "$command" --help 2>/dev/null)
    [[ $previous =~ ^--[a-z-]+$ ]] && values=$(_gff_values "$previous" "$help")
    if [[ -z $command && $word == -* ]]; then
        _gff_offer "-e -i -j --help --version" "$word"
    elif [[ -z $command || $command == help ]]; then
        _gff_offer "$commands help" "$word"
        [[ -n $command ]] || _gff_offer_files "$word"
    elif [[ -z $help ]]; then
        _gff_offer_files "$word" # the arguments of a script, which must not be run
    elif [[ $word == -* ]]; then
        _gff_offer "$(sed -n 's/^  \(-., \)*\(--[a-z-]*\).*/\2/p' <<<"$help")" "$word"
    elif [[ -n $values ]]; then
        _gff_offer "$values" "$word"
    elif [[ $command == list ]]; then
        _gff_offer "observables particles functions" "$word"
    else
        [[ $previous == -* ]] || _gff_offer "$("$program" list | sed 's/[ (].*//')" "$word"
        _gff_offer_files "$word"
    fi
}

complete -F _gff gff
