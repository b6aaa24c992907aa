"""Numba's options, and the way kernels share out work, in one place.

There is no fastmath, so that `|y − x| < R` decides exactly as NumPy does, and no `parallel=True`,
whose threading layers abort or hang when several threads use them.
"""

import hashlib
import os
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numba
from numba.core.runtime import rtsys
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
_TRIED_NUMBA = (0, 68)
"""`_load_quickly` leans on Numba's internals, so any other version loads the ordinary way."""


def _load_quickly(cache: Any, signature: Any, context: Any) -> Any:
    """Load cached code without first importing all of Numba's compiler and SciPy's BLAS.

    That is a quarter of the window's start. On a miss, Numba imports them as it compiles.
    """
    rtsys.initialize(context)
    with cache._guard_against_spurious_io_errors():
        return cache._load_overload(signature, context)


def kernel(function: Callable[..., Any]) -> Any:
    users_own, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE
    try:
        compiled = numba.njit(nogil=True, cache=bool(_CACHE), error_model="numpy")(function)
    finally:
        numba.config.CACHE_DIR = users_own
    if _CACHE and numba.version_info.short == _TRIED_NUMBA:
        compiled._cache.load_overload = partial(_load_quickly, compiled._cache)
    return compiled


def inline(function: Callable[..., Any]) -> Any:
    """A helper that only kernels call. It cannot allocate, and so counts no references."""
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return numba.njit(error_model="numpy", forceinline=True, **bare)(function)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_parallel(function: Callable[..., Any], parts: int, *arguments: Any) -> None:
    """Call `function(*arguments, part, parts)` for every part at once."""
    errors: list[BaseException] = []

    def work(part: int) -> None:
        try:
            function(*arguments, part, parts)
        except BaseException as error:
            errors.append(error)

    helpers = [threading.Thread(target=work, args=(p,), daemon=True) for p in range(1, parts)]
    for helper in helpers:
        helper.start()
    work(0)
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]
