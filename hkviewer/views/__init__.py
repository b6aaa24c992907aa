"""pyqtgraph views: a snapshot in, pixels out."""

import PySide6  # noqa: F401  (pyqtgraph binds to whichever Qt is imported first)
