"""Widgets and styling that the panels and dialogs share."""
