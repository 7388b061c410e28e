# What the scripts in tools/ share. They source it from the project's root.

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the Debian packages that are missing. Elsewhere it can only name them.
need_packages() {
    if ! command -v apt-get > /dev/null; then
        echo "note: this needs what Debian calls: $*" >&2
        return
    fi
    local package missing=()
    for package; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null)" = installed ] || missing+=("$package")
    done
    if [ ${#missing[@]} -gt 0 ]; then
        as_root apt-get update -qq
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" > /dev/null
    fi
}

# Makes a virtual environment in the first argument with the packages that follow, and enters it.
python_environment() {
    python3 -c 'import ensurepip' 2> /dev/null || need_packages python3-venv python3-dev
    [ -x "$1/bin/pip" ] || python3 -m venv --clear "$1"
    export VIRTUAL_ENV=$1 PATH=$1/bin:$PATH
    pip install --quiet --disable-pip-version-check "${@:2}"
}

# Builds the program that times us for the comparisons, and prints its path.
built_probe() {
    cargo bench --locked --bench probe --no-run 2>&1 | sed -n 's/.*Executable.*(\(.*\))/\1/p' | grep .
}
