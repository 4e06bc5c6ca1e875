#!/usr/bin/env bash
# Tests the program of the `reference` build, which has the auditor and not the vault.
# Usage: without_vault.sh PROGRAM
set -euo pipefail
unset CDPATH
# shellcheck source=ci/usage.sh
source "$(dirname "$0")/../../ci/usage.sh"
check_arguments "$@"
espcks=$1
cd "$(dirname "$0")/../.."

# expect STATUS TEXT ARGUMENT...
expect() {
  local output status=0
  output=$("$espcks" "${@:3}" 2>&1) || status=$?
  [[ $status -eq $1 && $output == *"$2"* ]] && return
  printf 'espcks %s gave the exit code %s, and:\n%s\n' "${*:3}" "$status" "$output" >&2
  exit 1
}

workload=spec/workloads/table3.txt
expect 0 'row 2 of search 1 fails with exactly 1 x-term held' explain
expect 0 'No finding' audit --workload $workload
expect 1 'pair-result' audit --workload $workload --profile paper
expect 1 'Refuted' refute --leakage paper --seed 1
expect 0 'Query words that a server names' attack --workload $workload

# shellcheck disable=SC2016
which_build='the `release` build has it'
for command in audit attack; do expect 2 "$which_build" $command spec; done
for command in init add remove search list get status grant serve rebuild; do
  expect 2 "$which_build" $command
  expect 2 "$which_build" --vault nowhere $command --some-flag some-word
done

# SQLite is not in this list, since Botan brings it in.
if ldd "$espcks" | grep -E 'gmime|gumbo|libcsv|glib'; then
  echo "It links a library of the vault." >&2
  exit 1
fi
