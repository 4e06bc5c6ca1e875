# shellcheck shell=bash
# Completion for espcks. Flags come from its own help, so they cannot fall behind.
_espcks() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local commands="explain audit refute attack gate reference-server"
  commands+=" init add remove search list get status grant serve rebuild"
  local word command=() choices=
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ " $commands " == *" $word "* ]]; then
      command=("$word")
      break
    fi
  done
  if [[ $current == -* ]]; then
    choices=$({ "$1" --help && "$1" "${command[@]}" --help; } | grep -E '^ +-' |
      grep -oE -- '--[a-z-]+' | sort -u)
  elif [[ $previous == --* ]]; then
    choices=$("$1" "${command[@]}" --help | sed -n "s/^ *$previous [^ ]*{\([^}]*\)}.*/\1/p" | tr , ' ')
  elif [[ $previous == grant ]]; then
    choices="user server"
  elif [[ ${#command[@]} -eq 0 ]]; then
    choices=$commands
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}
complete -o default -F _espcks espcks
