#!/usr/bin/env bash
# Replays the committed corpora of `message`, `server` and `client`, and holds each file on a
# message's path to its floor in fuzz/floors.txt. `ci/fuzz --coverage` runs this.
# shellcheck source=ci/common.sh
source "$(dirname "$0")/../ci/common.sh"

targets=(message server client)
page=build/coverage/fuzz

need_pinned_clang llvm-19
configure coverage
build coverage "${targets[@]/#/replay_}"
make_scratch

programs=()
for target in "${targets[@]}"; do
  LLVM_PROFILE_FILE=$SCRATCH/$target.profraw "build/coverage/replay_$target" "fuzz/corpus/$target" >/dev/null
  programs+=(--object "build/coverage/replay_$target")
done
llvm-profdata-19 merge "$SCRATCH"/*.profraw -o "$SCRATCH/profile"
measured=("${programs[@]}" -instr-profile="$SCRATCH/profile" --sources src/scheme/{wire,party,tuned,blocks,store})

rm -rf "$page"
llvm-cov-19 show --format=html --show-branches=count --show-instantiations=false -o "$page" "${measured[@]}"
step "What the committed corpora reach. Open $page/index.html to see each line."
llvm-cov-19 export --summary-only "${measured[@]}" | "$PYTHON" fuzz/floors.py fuzz/floors.txt
