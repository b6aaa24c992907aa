"""Numba's options, in one place.

There is no fastmath, so that `|y − x| < R` decides exactly as NumPy does, and no `parallel=True`,
whose threading layers abort or hang when several threads use them.
"""

import hashlib
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path


def _cache_folder() -> str:
    """A writable folder named after all kernel sources, or "" if there is none.

    Numba notices a change in a kernel's own file, but not in the files of those it calls.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(here.rglob("*.py"))))
    for base in (numba.config.CACHE_DIR, here / "__pycache__", user_cache_path("hkviewer")):
        if base:
            folder = Path(base) / f"kernels-{digest.hexdigest()[:12]}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return str(folder)
    return ""


_CACHE = _cache_folder()


def kernel(function: Callable[..., Any]) -> Any:
    """Return `function` as a kernel, which Python and other kernels can call.

    It is compiled at its first call, releases the GIL, and divides by zero as NumPy does. It is
    cached on disk if there is a writable folder. A change to any file of this package, even to a
    comment, makes all kernels compile again.
    """
    users_own, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE
    try:
        options = {"nogil": True, "cache": bool(_CACHE), "no_cfunc_wrapper": True}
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
