# shellcheck shell=bash
# An active conda environment hides the packages that the scripts install: its pkg-config does not
# see Botan, and its Google Test needs its own C++ library. So the scripts leave it.

# Every conda environment has the folder conda-meta at its top.
is_in_conda() {
  local path=$1
  while [[ $path == /?* ]]; do
    [ ! -d "$path/conda-meta" ] || return 0
    path=${path%/*}
  done
  return 1
}

leave_conda() {
  local folders folder kept=()
  IFS=: read -ra folders <<<"$PATH"
  for folder in "${folders[@]}"; do is_in_conda "$folder" || kept+=("$folder"); done
  [ ${#kept[@]} -lt ${#folders[@]} ] || return 0
  echo "Leaving conda out, so as to build with the system's packages." >&2
  PATH=$(IFS=:; echo "${kept[*]}")

  local name
  for name in CC CXX AR LD CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CPATH LIBRARY_PATH LD_LIBRARY_PATH \
    CMAKE_PREFIX_PATH PKG_CONFIG PKG_CONFIG_PATH; do
    case ${!name:-} in *"${CONDA_PREFIX:-/conda}"* | *-conda-*) unset "$name" ;; esac
  done
  unset CONDA_PREFIX
}

# Whether an earlier run of CMake in this folder found a program or a library in conda.
cache_uses_conda() {
  [ -f "$1/CMakeCache.txt" ] || return 1
  local path
  while read -r path; do
    if is_in_conda "$path"; then return 0; fi
  done < <(sed -nE 's/^[^=]+:(FILEPATH|PATH)=//p' "$1/CMakeCache.txt")
  return 1
}
