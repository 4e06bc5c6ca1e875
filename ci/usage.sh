# shellcheck shell=bash
# A script's first comment is its help, and the usage lines in it say which arguments it takes.
# In them, a word in capitals stands for any value, and any other word for itself.

help_text() { sed -nE '1d; /^# shellcheck/q; /^#/!q; s/^# ?//p' "$0"; }

refuse() {
  printf '%s\n\n%s\n' "$*" "$(help_text)" >&2
  exit 2
}

# The words after the script's name in each usage line. Two spaces start a remark.
usage_words() {
  help_text | sed -nE 's/^(Usage:| {6}) [^ ]+//; T; s/  .*//; s/\.\.\.//g; s/[][{}|]/ /g; p' | tr '\n' ' '
}

check_arguments() {
  [ $# -gt 0 ] || return 0
  local argument words
  for argument in "$@"; do
    case $argument in -h | --help) help_text; exit 0 ;; esac
  done
  words="$(usage_words) "
  # A script that passes options on to another program checks those itself.
  [[ $words != *_OPTION* ]] || return 0
  for argument in "$@"; do
    [[ $argument =~ ^[a-z_-]+$ && $words == *" $argument "* ]] && continue
    [[ $argument != -* && $words == *[[:upper:]]* ]] || refuse "Unknown argument: $argument"
  done
}

# CTest ignores what it does not know, and would then pass with other tests than were meant.
check_ctest_options() {
  local options
  options=$(ctest --help | sed -nE 's/ = .*//; s/,/ /g; s/^  (-.*)/ \1 /p')
  while [ $# -gt 0 ]; do
    if [[ $1 =~ ^-j[0-9]+$ || ($1 == --*=* && $options == *" ${1%%=*}"?(\[)=*) ]]; then
      shift
    elif [[ $1 == -* && $options == *" $1 "[a-z\<\[]* ]]; then
      [ $# -gt 1 ] || refuse "$1 needs a value"
      shift 2
    elif [[ $1 == -* && $options == *" $1"[\ \[]* ]]; then
      shift
    else
      refuse "Neither this script nor CTest knows the argument $1"
    fi
  done
}
