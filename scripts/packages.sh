# Sourced by the other scripts: installs the system packages that they need.

# What the game loads at run time, by their Debian names.
GAME_PACKAGES="libvulkan1 libxkbcommon-x11-0 libxcursor1 libxi6"

has_apt() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

# Installs those of the named packages that are missing.
install_missing() {
    missing=
    for package in "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0

    as_root=
    if [ "$(id -u)" != 0 ]; then
        # Without a terminal nobody can type a password.
        if [ -t 0 ]; then as_root=sudo; else as_root="sudo -n"; fi
    fi
    echo "Installing:$missing" >&2
    apt="$as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300"
    # One unreachable source fails the update, though the packages may come from another.
    $apt update >&2 || true
    $apt install -y --no-install-recommends $missing >&2 || {
        echo "Could not install them. As root, run: apt-get install$missing" >&2
        return 1
    }
}

# Makes sure of Rust, and of the linker that it needs.
require_rust() {
    command -v cargo >/dev/null || PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    command -v cargo >/dev/null || {
        echo "Orogen is built with Rust 1.95 or later. Install it from https://rustup.rs and run this again." >&2
        return 1
    }
    if ! command -v cc >/dev/null && has_apt; then install_missing gcc libc6-dev; fi
}
