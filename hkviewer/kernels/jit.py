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

_LONGEST_INSIDE = 128
"""The characters that Numba adds to the folder's path, in a subfolder and a temporary file."""


def _takes_long_names(folder: Path) -> bool:
    """Whether Numba can write in `folder`. Windows usually ends a path at 260 characters."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / secrets.token_hex(_LONGEST_INSIDE // 2)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


def _cache_folder() -> str:
    """A writable folder named after all kernel sources, or "" if there is none.

    Numba notices a change in a kernel's own file, but not in the files of those it calls.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(here.rglob("*.py"))))
    own = user_cache_path("hkviewer", appauthor=False)
    bases = filter(None, (numba.config.CACHE_DIR, here / "__pycache__", own))
    folders = (Path(base) / f"kernels-{digest.hexdigest()[:12]}" for base in bases)
    return str(next(filter(_takes_long_names, folders), ""))


CACHE = _cache_folder()
"""Where compiled kernels are kept; empty if they cannot be."""
WHOLE_STEPS, CLUSTERS = "whole-steps", "clusters"
PENDING: set[str] = set()
"""Those of the two groups of kernels above that another process is about to put in the cache.

A run that is playing does without them until then.
"""


def kernel(function: Callable[..., Any]) -> Any:
    """Return `function` as a kernel, which Python and other kernels can call.

    It is compiled at its first call, releases the GIL, and divides by zero as NumPy does. It is
    cached on disk if there is a writable folder. A change to any file of this package, even to a
    comment, makes all kernels compile again.
    """
    users_own, numba.config.CACHE_DIR = numba.config.CACHE_DIR, CACHE
    try:
        options = {"nogil": True, "cache": bool(CACHE), "no_cfunc_wrapper": True}
        compiled = numba.njit(error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = users_own
    return compiled


def inline(function: Callable[..., Any]) -> Any:
    """Return `function` as a helper that only kernels call, and that is inlined into them.

    It cannot allocate, and so counts no references.
    """
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return numba.njit(error_model="numpy", forceinline=True, **bare)(function)


def helper(function: Callable[..., Any]) -> Any:
    """Return `function` as a helper that only kernels call. Unlike `inline`, it may allocate."""
    return numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)
