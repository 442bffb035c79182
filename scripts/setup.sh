# Sourced by the other scripts: moves to the checkout, and defines what installs their needs.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
target=$(mkdir -p "${CARGO_TARGET_DIR:-target}" && cd "${CARGO_TARGET_DIR:-target}" && pwd)
venv=$target/venv

step() {
    printf '\n== [%d s] %s\n' "$SECONDS" "$*"
}

# may_use_sudo WHY PACKAGES: asks at a terminal. VOIGT_ALLOW_SUDO=1 answers in advance.
may_use_sudo() {
    local answer=
    [ "${VOIGT_ALLOW_SUDO:-}" != 1 ] || return 0
    if [ -t 0 ]; then
        read -r -p "This needs $1. Run 'sudo apt-get install $2'? [y/N] " answer
    fi
    [[ $answer != [yY] && $answer != [yY][eE][sS] ]] || return 0
    echo "Please install $1 (sudo apt-get install $2), or set VOIGT_ALLOW_SUDO=1." >&2
    return 1
}

# install_packages WHY PACKAGE...: installs those of the Debian packages that are missing.
install_packages() {
    local why=$1 package missing=() as_root=()
    shift
    for package; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Please install $why (on Debian: ${missing[*]}), then run this again." >&2
        return 1
    fi
    if [ "$(id -u)" -ne 0 ]; then
        may_use_sudo "$why" "${missing[*]}" || return 1
        as_root=(sudo)
    fi
    echo "Installing $why: ${missing[*]}"
    # Scripts that run side by side take turns, since apt refuses a second caller.
    local apt=(flock "$target" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive timeout 1800 apt-get -qq)
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Builds $target/debug/voigt. Naming an example gives the dependencies the features that they have in
# the tests, so that one build of the crate serves all.
need_command() {
    cargo build --locked --bin voigt --example translate
}

# Installs a software driver if `voigt devices` finds no adapter.
need_adapter() {
    need_command
    if ! timeout 60 "$target/debug/voigt" devices | grep '^\*'; then
        install_packages "Mesa's software Vulkan driver, since there is no GPU adapter" \
            mesa-vulkan-drivers libvulkan1
    fi
}

# Makes the virtual environment of the generators, linters and Python tests.
need_python() {
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages Python python3 python3-venv
        python3 -m venv --clear "$venv"
    fi
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r tools/requirements.txt
    export VOIGT_TEST_PYTHON=$venv/bin/python
}
