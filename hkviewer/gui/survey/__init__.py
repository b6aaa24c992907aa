"""The survey import dialog."""
