# Sourced by the other scripts: builds for another platform than this one.

CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/orogen"
WINDOWS=x86_64-pc-windows-gnu
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc

# cross TARGET COMMAND [ARGUMENTS]: runs a cargo command for a target. Where rustup cannot fetch that target's standard
# library, it is built from source.
cross() {
    target=$1 verb=$2
    shift 2
    if [ -d "$(rustc --print target-libdir --target "$target")" ] || rustup target add "$target" >/dev/null 2>&1; then
        cargo "$verb" --locked --target "$target" "$@"
    else
        toolchain=$(toolchain_with_source)
        PATH="$toolchain/bin:$PATH" RUSTC_BOOTSTRAP=1 "$toolchain/bin/cargo" "$verb" -Zbuild-std --locked --target "$target" "$@"
    fi
}

# Prints the folder of a toolchain that has the standard library's source. The installed one is left as it is.
toolchain_with_source() {
    installed=$(rustc --print sysroot) version=$(rustc --version | cut -d' ' -f2)
    copy="$CACHE/rust-$version"
    if [ -d "$installed/lib/rustlib/src/rust/library" ]; then
        copy=$installed
    elif [ ! -d "$copy" ]; then
        command -v micromamba >/dev/null || {
            echo "rustup could not add the target. Run: rustup component add rust-src; or install micromamba." >&2
            return 1
        }
        rm -rf "$copy.new" "$CACHE/rust-src"
        micromamba create --yes --quiet --no-deps --prefix "$CACHE/rust-src" -c conda-forge "rust-src=$version" >&2 &&
            { cp -al "$installed" "$copy.new" 2>/dev/null || cp -aT "$installed" "$copy.new"; } &&
            cp -a "$CACHE/rust-src/lib/rustlib/src" "$copy.new/lib/rustlib/" &&
            mv "$copy.new" "$copy" || return 1
    fi
    echo "$copy"
}
