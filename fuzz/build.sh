#!/usr/bin/env bash
# Builds the targets under the OSS-Fuzz conventions: $CXX, $CXXFLAGS, $LIB_FUZZING_ENGINE and $OUT.
# The libraries must have been built for the same C++ standard library as $CXXFLAGS selects.
: "${CXX:?}" "${LIB_FUZZING_ENGINE:?}" "${OUT:?}"
out=$(realpath -m "$OUT")
# shellcheck source=ci/common.sh
source "$(dirname "$0")/../ci/common.sh"

need_for_program
tree=${WORK:-$PWD/build}/oss-fuzz
cmake --fresh -S . -B "$tree" -G Ninja -DCMAKE_BUILD_TYPE=None -DESPCKS_FUZZERS=ON \
  -DESPCKS_FUZZ_ENGINE="$LIB_FUZZING_ENGINE"
cmake --build "$tree" --parallel "$(nproc)" --target fuzzers

mkdir -p "$out"
for corpus in fuzz/corpus/*; do
  target=fuzz_$(basename "$corpus")
  cp "$tree/$target" "$out/"
  cp fuzz/espcks.dict "$out/$target.dict"
  (cd "$corpus" && cmake -E tar cf "$out/${target}_seed_corpus.zip" --format=zip -- *)
done
