"""Listing the work that the window has kept by itself, and clearing it up in time."""
