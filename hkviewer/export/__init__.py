"""Movies and figures, drawn by the window's own views."""
