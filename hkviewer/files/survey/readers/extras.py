"""Importing the optional libraries that some readers need."""

from importlib import import_module
from typing import Any

from hkviewer.errors import InputError


def import_optional(module: str, *, kind: str, extra: str, source: str) -> Any:
    """Import `module`, or raise an InputError that says how to install the `extra` that has it.

    The message names the file as `source`, and its `kind`, such as "SPSS".
    """
    try:
        return import_module(module)
    except ImportError:
        from hkviewer.installation import advice_for_extra

        raise InputError(
            f'reading {kind} needs the optional extra "{extra}".',
            source=source,
            mend=advice_for_extra(extra),
        ) from None
