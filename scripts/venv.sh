#!/bin/sh
# Leaves a working .venv, for the Makefile to fill. Usage: sh scripts/venv.sh [interpreter]
set -eu

OLDEST=311
NEWEST_WITH_WHEELS=313 # Snakemake needs `immutables`, which has none for later Pythons

# Prints 312 for Python 3.12, and 0 unless it runs and has the module named first.
# A pyenv shim may exist and fail, and Debian's Python may lack ensurepip.
version() {
    module=$1
    shift
    "$@" -c "import $module, sys; print('%d%02d' % sys.version_info[:2])" 2>/dev/null || echo 0
}

# The first interpreter that needs no compiler, or else the first that will do at all.
preferred() {
    fallback=
    for name in python3 python3.13 python3.12 python3.11 python python3.14 python3.15; do
        found=$(version ensurepip "$name")
        if [ "$found" -gt $NEWEST_WITH_WHEELS ]; then
            fallback=${fallback:-$name}
        elif [ "$found" -ge $OLDEST ]; then
            echo "$name"
            return
        fi
    done
    echo "${fallback:-python3}"
}

present=$(version pip .venv/bin/python)
if [ $# = 0 ]; then
    if [ "$present" -ge $OLDEST ] && [ -e .venv/installed ]; then
        exit 0
    fi
    set -- "${PYTHON:-$(preferred)}"
fi

wanted=$(version ensurepip "$@")
if [ "$wanted" -lt $OLDEST ]; then
    echo "error: '$*' does not run as Python 3.11 or later with its venv module (on Debian and" \
        "Ubuntu, the package python3-venv). Install Python 3.11, 3.12 or 3.13, or name one:" \
        "make PYTHON=/path/to/python3.13" >&2
    exit 1
fi
if [ "$present" != "$wanted" ]; then
    echo "Making .venv with $*"
    "$@" -m venv --clear .venv
fi
if [ "$wanted" -gt $NEWEST_WITH_WHEELS ] && [ ! -e .venv/installed ]; then
    echo "warning: with Python 3.14 or later, installing needs a C compiler. If it fails," \
        "install Python 3.13 and run make again." >&2
fi
