"""A run as something to watch: its history, and frozen snapshots for the views."""
