# shellcheck shell=bash
# Installs the Debian packages that a script needs, and never removes one.

has_apt() { command -v apt-get >/dev/null; }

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
  if ! has_apt; then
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
    apt-get install -y -qq --no-install-recommends --no-remove "${missing[@]}" >/dev/null && return
  echo "These packages could not be installed. To see why, and any that they would remove, run:" >&2
  echo "  apt-get install --simulate ${missing[*]}" >&2
  exit 2
}

botan_package() {
  has_apt || { echo libbotan-3-dev; return; }
  local package
  for package in libbotan-3-dev libbotan-2-dev; do
    if is_installed "$package"; then echo "$package"; return; fi
  done
  if can_be_root; then update_package_lists >&2; fi
  if apt-cache show libbotan-3-dev >/dev/null 2>&1; then echo libbotan-3-dev; else echo libbotan-2-dev; fi
}

# Each of these takes further packages, so that all that is missing is named at once.
need_for_libraries() {
  # Either of the two will do, and on some systems one replaces the other.
  local finder=pkgconf
  if is_installed pkg-config; then finder=pkg-config; fi
  need g++ cmake ninja-build $finder "$(botan_package)" libsodium-dev nlohmann-json3-dev "$@"
}

need_for_core() { need_for_libraries libgtest-dev librapidcheck-dev; }

need_for_auditor() { need_for_libraries libcli11-dev libicu-dev "$@"; }

need_for_reference() { need_for_auditor libgtest-dev librapidcheck-dev; }

need_for_program() {
  need_for_auditor libsqlite3-dev libxxhash-dev libgmime-3.0-dev libgumbo-dev libcsv-dev "$@"
}

need_for_tests() {
  need_for_program libgtest-dev libbenchmark-dev librapidcheck-dev python3 python3-cryptography \
    python3-webencodings strace git "$@"
}

# The linters' complaints, the lines that coverage counts, the mutants and the parser's proof all
# depend on the version of Clang. So those checks take this one.
need_pinned_clang() { need_for_tests clang-19 libclang-rt-19-dev "$@"; }

# The other checks take the Clang that ci/clang.cmake finds, with its sanitizers. If there is none,
# they install the pinned one, or else the distribution's default. This sets CLANG.
need_clang() {
  need_for_tests
  require_cmake
  if ! CLANG=$(cmake -P ci/clang.cmake 2>/dev/null); then
    if apt-cache show clang-19 >/dev/null 2>&1; then need clang-19; else need clang; fi
    CLANG=$(cmake -P ci/clang.cmake)
  fi
  local version
  version=$("$CLANG" -dumpversion | cut -d. -f1)
  if is_installed "clang-$version"; then need "libclang-rt-$version-dev" "llvm-$version"; fi
}

need_python_docs() {
  need python3
  need "$("$PYTHON" -c 'import sys; print("python3.%d-doc" % sys.version_info[1])')"
}
