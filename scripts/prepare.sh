# Sourced by run and test. Sets $root, and defines `prepare [EXTRA ...]`, which sets $python.
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)

prepare() {
    for candidate in python3 python3.14 python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$candidate" "$root/scripts/bootstrap.py" "$@" || exit
            python="$root/.venv/bin/python"
            [ -x "$python" ] || python="$root/.venv/Scripts/python.exe"
            return
        fi
    done
    echo "hkviewer needs Python 3.11 or newer, and found none on the PATH." >&2
    exit 1
}
