# shellcheck shell=sh
# What the scripts share: each `need_*` function installs something if it is missing, and says so.

say() { printf '%s\n' "$*" >&2; }

fail() {
    say "error: $*"
    exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif have sudo; then
        sudo "$@"
    else
        fail "run this as root, then try again: $*"
    fi
}

# install_packages WHAT APT DNF PACMAN BREW: the last four are each manager's package names.
# shellcheck disable=SC2086
install_packages() {
    if have apt-get; then
        say "$1 is missing: installing $2 with apt-get."
        # One unreachable source must not stop an install from the others.
        as_root apt-get update -qq || true
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $2
    elif have dnf; then
        say "$1 is missing: installing $3 with dnf."
        as_root dnf install -y $3
    elif have pacman; then
        say "$1 is missing: installing $4 with pacman."
        as_root pacman -S --needed --noconfirm $4
    elif have brew && [ -n "$5" ]; then
        say "$1 is missing: installing $5 with Homebrew."
        brew install $5
    else
        fail "$1 is missing, and no known package manager has it. Install it, then try again."
    fi
}

need_rust() {
    have cargo || PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    have cargo || fail "Rust is missing. Install version 1.95 or later with rustup, then try again."
    have cc || install_packages "A C compiler" build-essential gcc base-devel ""
}

# links FLAG..: whether an empty program links with these flags.
links() {
    probe=$(mktemp)
    status=0
    echo 'int main(void) { return 0; }' | cc -x c - -o "$probe" "$@" 2>/dev/null || status=1
    rm -f "$probe"
    return "$status"
}

have_z3() {
    links ${Z3_LIBRARY_PATH_OVERRIDE:+"-L$Z3_LIBRARY_PATH_OVERRIDE"} -lz3 ||
        pkg-config --exists z3 2>/dev/null
}

need_z3_library() {
    if [ "$(uname)" = Linux ] && ! links -lstdc++; then
        install_packages "The C++ library, which z3 needs," g++ gcc-c++ gcc ""
    fi
    have_z3 && return
    install_packages "z3's library" libz3-dev z3-devel z3 "z3 pkg-config"
    have_z3 || fail "z3's library is still not found. Name its folder in Z3_LIBRARY_PATH_OVERRIDE."
}

need_z3_program() { have z3 || install_packages "The z3 program" z3 z3 z3 z3; }

need_valgrind() { have valgrind || install_packages valgrind valgrind valgrind valgrind ""; }

need_chromium() { have chromium || install_packages Chromium chromium chromium chromium ""; }

target_folder() {
    cargo metadata --no-deps --format-version 1 | sed 's/.*"target_directory":"\([^"]*\)".*/\1/'
}
