"""pyqtgraph, bound to PySide6. It binds to whichever Qt is imported first, so views get it here."""

import PySide6  # noqa: F401

# isort: split
import pyqtgraph as pg

__all__ = ["pg"]
