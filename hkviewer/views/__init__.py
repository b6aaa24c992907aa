"""pyqtgraph views: a snapshot in, pixels out. `layers` and `view_state` import no Qt."""
