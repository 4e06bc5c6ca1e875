# shellcheck shell=bash
# Sourced by each script here. Afterwards the working directory is the project's root.
set -euo pipefail
unset CDPATH  # or `cd` would look for a folder there first

# shellcheck source=ci/usage.sh
source "$(dirname "${BASH_SOURCE[0]}")/usage.sh"
check_arguments "$@"

export STARTED_IN=$PWD
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# shellcheck source=ci/packages.sh
source ci/packages.sh
# shellcheck source=ci/conda.sh
source ci/conda.sh
if has_apt; then leave_conda; fi

# Debian's own interpreter, which is the one that sees Debian's Python packages.
export PYTHON=/usr/bin/python3
export PYTHONDONTWRITEBYTECODE=1
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

step() { printf '\n== %s\n' "$*" >&2; }

# An older CMake says only that it cannot read the presets.
require_cmake() {
  local version
  version=$(cmake --version | awk 'NR == 1 { print $3 }')
  printf '%s\n' 3.25 "$version" | sort --version-sort --check=quiet && return
  echo "This needs CMake 3.25 or later, and $(command -v cmake) is $version." >&2
  echo "Get one from cmake.org, and put it first on the PATH." >&2
  exit 2
}

# configure PRESET [CMAKE_OPTION...]
configure() {
  require_cmake
  local fresh=()
  if has_apt && cache_uses_conda "build/$1"; then fresh=(--fresh); fi
  cmake --preset "$@" "${fresh[@]}" --log-level=WARNING >/dev/null
}

# build PRESET [TARGET...]
build() {
  step "Building build/$1"
  cmake --build --preset "$1" --target "${2:-all}" "${@:3}"
}

build_program() {
  need_for_program
  configure release
  build release espcks-program
  ESPCKS=$PWD/build/release/espcks
  export ESPCKS
}

# make_root FOLDER SUITE      A minimal Debian, with a copy of the project in /espcks.
make_root() {
  need debootstrap debian-archive-keyring util-linux rsync
  if [ ! -e "$1/installed" ]; then
    step "Installing Debian $2 in ${1#"$PWD/"}"
    as_root rm -rf "$1"
    as_root debootstrap --variant=minbase "$2" "$1" >/dev/null
    as_root touch "$1/installed"
  fi
  # The root reaches Debian as this machine does, which may be through a proxy or a dated snapshot.
  as_root cp /etc/hosts /etc/resolv.conf "$1/etc/"
  apt-config dump Acquire::http::Proxy Acquire::Check-Valid-Until |
    as_root tee "$1/etc/apt/apt.conf.d/99host" >/dev/null
  as_root rsync --archive --no-owner --delete --exclude=/build --exclude=/.git ./ "$1/espcks"
}

# in_root FOLDER COMMAND...      Its mounts and processes end with the command.
in_root() { as_root unshare --mount --pid --fork --mount-proc --root="$1" "${@:2}"; }

# in_copy FOLDER COMMAND...      Runs the command in that root's copy of the project, with terminals.
in_copy() {
  in_root "$1" /usr/bin/env -C /espcks LANG=C.UTF-8 HOME=/root /bin/sh -c \
    'mount -t devpts -o newinstance,ptmxmode=666 devpts /dev/pts && exec "$@"' _ "${@:2}"
}

# Sets SCRATCH to a folder that goes when the script ends.
make_scratch() {
  SCRATCH=$(mktemp -d)
  trap 'rm -rf "$SCRATCH"' EXIT
}
