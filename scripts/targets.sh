# Sourced after setup.sh by the scripts that compile for another processor.

# has_own_target TRIPLE: whether the toolchain has its standard library, or rustup can fetch it.
has_own_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ] ||
        timeout 300 rustup target add "$1" 2>/dev/null
}

# Switches Cargo to Debian's compiler, with its standard library for ARM and that library's source.
# They are unpacked, since installing conflicts with rustup; with lists of their own, to leave apt's
# alone.
use_debian_rust() {
    local root package libraries
    root=$target/debian-rust
    local apt=(-qq -o "Dir::State::lists=$root/lists" -o "Dir::Cache=$root/cache"
        -o APT::Architectures::=arm64 -o APT::Sandbox::User=root)
    echo "Using Debian's Rust compiler, in $root"
    if [ ! -f "$root/unpacked" ]; then
        if ! command -v apt-get >/dev/null; then
            echo "rustup could not add the target, and this is not Debian." >&2
            return 1
        fi
        mkdir -p "$root/lists/partial" "$root/cache"
        timeout 300 apt-get "${apt[@]}" update
        libraries=$(apt-cache "${apt[@]}" depends --important --recurse rustc-web |
            grep -E '^(libstd-rust-web|libllvm)[^:]*$')
        # shellcheck disable=SC2086 # One package a word.
        (cd "$root/cache" && timeout 900 apt-get "${apt[@]}" download \
            rustc-web $libraries libstd-rust-web-dev:arm64 rust-web-src)
        for package in "$root"/cache/*.deb; do
            dpkg -x "$package" "$root"
        done
        rm -r "$root/lists" "$root/cache"
        touch "$root/unpacked"
    fi
    install_packages "what Debian's LLVM needs" libedit2 libffi8 libxml2 libz3-4 libzstd1
    export RUSTC=$root/usr/bin/rustc CARGO_TARGET_DIR=$root/target
    export LD_LIBRARY_PATH=$root/usr/lib/$(gcc -dumpmachine)
}
