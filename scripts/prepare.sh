# Sourced by run and test. Sets $root, and defines `prepare [EXTRA ...]`, which sets $python.
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)

prepare() {
    for candidate in python3 python3.14 python3.13 python3.12 python3.11 python; do
        if "$candidate" "$root/scripts/python_fits.py" 2>/dev/null; then
            "$candidate" "$root/scripts/bootstrap.py" "$@" || exit
            python="$root/.venv/bin/python"
            [ -x "$python" ] || python="$root/.venv/Scripts/python.exe"
            return
        fi
    done
    echo "hkviewer needs Python 3.11 to 3.14 (to 3.13 on an Intel Mac), and found none on the PATH." >&2
    echo "Install Python 3.13 beside any other, for example with: uv python install 3.13" >&2
    exit 1
}
