#!/usr/bin/env bash
# Builds the targets as OSS-Fuzz and ClusterFuzzLite ask: $CXX, $CXXFLAGS, $LIB_FUZZING_ENGINE, $OUT.
# They run a copy of this script, in the project's root. ci/long/oss-fuzz tests it.
set -euo pipefail
for root in "$(dirname "$0")/.." . "${SRC:-.}/espcks"; do
  [ ! -f "$root/fuzz/espcks.dict" ] || break
done
if [ ! -f "$root/fuzz/espcks.dict" ]; then
  echo "Run this in the root of espcks, or have that in \$SRC/espcks." >&2
  exit 2
fi
# shellcheck source=ci/common.sh
source "$root/ci/common.sh"

: "${CXX:?}" "${LIB_FUZZING_ENGINE:?}" "${OUT:?}"
out=$(env -C "$STARTED_IN" realpath -m "$OUT")
work=${WORK:+$(env -C "$STARTED_IN" realpath -m "$WORK")}
need_for_program
require_cmake
tree=${work:-$PWD/build}/oss-fuzz
# The distribution's Botan and ICU use libstdc++. libFuzzer has a private copy of libc++.
flags=${CXXFLAGS:-}
export CXXFLAGS=${flags//-stdlib=libc++/-stdlib=libstdc++}
# Unlike a RUNPATH, an RPATH also serves the libraries' own needs.
cmake --fresh -S . -B "$tree" -G Ninja -DCMAKE_BUILD_TYPE=None -DESPCKS_FUZZERS=ON \
  -DESPCKS_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" -DCMAKE_EXE_LINKER_FLAGS=-Wl,--disable-new-dtags \
  -DCMAKE_BUILD_RPATH="\$ORIGIN/lib"
cmake --build "$tree" --target fuzzers

mkdir -p "$out/lib"
for corpus in fuzz/corpus/*; do
  target=fuzz_$(basename "$corpus")
  cp "$tree/$target" "$out/"
  cp fuzz/espcks.dict "$out/$target.dict"
  (cd "$corpus" && cmake -E tar cf "$out/${target}_seed_corpus.zip" --format=zip -- *)
  # Only $OUT and the C library exist at run time. An executable file would be taken for a target.
  ldd "$tree/$target" | awk '$2 == "=>" && $1 !~ /^lib(c|m|dl|rt|pthread|resolv)\.so/ {print $3}' |
    xargs install -m 644 -t "$out/lib"
done
