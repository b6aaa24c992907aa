"""Numba's options, in one place.

There is no fastmath, so that `|y − x| < R` decides exactly as NumPy does, and no `parallel=True`,
whose threading layers abort or hang when several threads use them.
"""

import hashlib
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

_LONGEST_SUFFIX = 128
"""The most characters that Numba adds to the folder's path, in a subfolder and a temporary file."""


def _can_hold_cache(folder: Path) -> bool:
    """Try to write a file with a long name. Windows usually limits a path to 260 characters."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / secrets.token_hex(_LONGEST_SUFFIX // 2)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


def _cache_folder() -> str:
    """Return a writable folder named after a hash of all kernel sources, or "" if there is none.

    The hash is needed because Numba notices a change in a kernel's own file, but not in the files
    of the functions that it calls.
    """
    package = Path(__file__).parent
    sources = b"".join(path.read_bytes() for path in sorted(package.rglob("*.py")))
    name = f"kernels-{hashlib.sha256(sources).hexdigest()[:12]}"

    parents = [package / "__pycache__", user_cache_path("hkviewer", appauthor=False)]
    if numba.config.CACHE_DIR:
        parents.insert(0, Path(numba.config.CACHE_DIR))
    for parent in parents:
        if _can_hold_cache(parent / name):
            return str(parent / name)
    return ""


CACHE = _cache_folder()
"""The folder in which compiled kernels are kept. It is empty if they cannot be kept."""

WHOLE_STEPS = "whole-steps"
"""The name for the kernels that take many steps in one call."""
CLUSTERS = "clusters"
"""The name for the kernels that find clusters."""
PENDING: set[str] = set()
"""Which of those two groups of kernels another process is still compiling into the cache.

A run that is playing does without them until they are ready.
"""


def kernel(function: Callable[..., Any]) -> Any:
    """Return `function` as a kernel, which Python and other kernels can call.

    It is compiled at its first call, releases the GIL, and divides by zero as NumPy does. It is
    cached on disk if there is a writable folder. A change to any file of this package, even to a
    comment, makes all kernels compile again.
    """
    decorator = numba.njit(
        error_model="numpy", nogil=True, cache=bool(CACHE), no_cfunc_wrapper=True
    )
    # Numba takes the folder from a global setting, which the user's own functions also use.
    previous_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = CACHE
    try:
        return decorator(function)
    finally:
        numba.config.CACHE_DIR = previous_folder


def inline(function: Callable[..., Any]) -> Any:
    """Return `function` as a helper that only kernels call, and that is inlined into them.

    It is compiled without reference counting, so it cannot allocate arrays.
    """
    decorator = numba.njit(
        error_model="numpy",
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )
    return decorator(function)


def helper(function: Callable[..., Any]) -> Any:
    """Return `function` as a helper that only kernels call. Unlike `inline`, it may allocate."""
    decorator = numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return decorator(function)
