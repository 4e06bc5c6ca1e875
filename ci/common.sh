# shellcheck shell=bash
# Sourced by each script here. Afterwards the working directory is the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Debian's own interpreter, which is the one that sees Debian's Python packages.
export PYTHON=/usr/bin/python3
export PYTHONDONTWRITEBYTECODE=1

step() { printf '\n== %s\n' "$*" >&2; }

can_be_root() { [ "$(id -u)" -eq 0 ] || { command -v sudo >/dev/null && sudo true; }; }

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

is_installed() {
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

update_package_lists() {
  [ -n "${ESPCKS_LISTS_UPDATED:-}" ] || as_root apt-get update -qq
  export ESPCKS_LISTS_UPDATED=1
}

# Installs those of the Debian packages that are missing.
need() {
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here, so assuming that the equivalents of these are installed: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do is_installed "$package" || missing+=("$package"); done
  [ ${#missing[@]} -gt 0 ] || return 0
  if ! can_be_root; then
    echo "These packages are missing, and installing them takes root or sudo. As root, run:" >&2
    echo "  apt-get install ${missing[*]}" >&2
    exit 2
  fi
  step "Installing ${missing[*]}"
  update_package_lists
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

botan_package() {
  command -v apt-get >/dev/null || { echo libbotan-3-dev; return; }
  local package
  for package in libbotan-3-dev libbotan-2-dev; do
    if is_installed "$package"; then echo "$package"; return; fi
  done
  if can_be_root; then update_package_lists >&2; fi
  if apt-cache show libbotan-3-dev >/dev/null 2>&1; then echo libbotan-3-dev; else echo libbotan-2-dev; fi
}

# Each of these takes further packages, so that all that is missing is named at once.
need_for_libraries() {
  need g++ cmake ninja-build pkgconf "$(botan_package)" libsodium-dev nlohmann-json3-dev "$@"
}

need_for_core() { need_for_libraries libgtest-dev librapidcheck-dev; }

need_for_auditor() { need_for_libraries libcli11-dev libicu-dev "$@"; }

need_for_reference() { need_for_auditor libgtest-dev librapidcheck-dev; }

need_for_program() {
  need_for_auditor libsqlite3-dev libxxhash-dev libgmime-3.0-dev libgumbo-dev libcsv-dev "$@"
}

need_for_tests() {
  need_for_program libgtest-dev libbenchmark-dev librapidcheck-dev python3 python3-cryptography \
    python3-webencodings strace "$@"
}

need_clang() { need_for_tests clang-19 libclang-rt-19-dev llvm-19; }

need_python_docs() {
  need python3
  need "$("$PYTHON" -c 'import sys; print("python3.%d-doc" % sys.version_info[1])')"
}

# configure PRESET [CMAKE_OPTION...]
configure() { cmake --preset "$@" --log-level=WARNING >/dev/null; }

# build PRESET [TARGET...]
build() {
  step "Building build/$1"
  cmake --build --preset "$1" --parallel "$(nproc)" --target "${2:-all}" "${@:3}"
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
  as_root cp /etc/hosts /etc/resolv.conf "$1/etc/"
  as_root rsync --archive --no-owner --delete --exclude=/build --exclude=/.git ./ "$1/espcks"
}

# in_root FOLDER COMMAND...      Its mounts and processes end with the command.
in_root() { as_root unshare --mount --pid --fork --mount-proc --root="$1" "${@:2}"; }

# Sets SCRATCH to a folder that goes when the script ends.
make_scratch() {
  SCRATCH=$(mktemp -d)
  trap 'rm -rf "$SCRATCH"' EXIT
}
