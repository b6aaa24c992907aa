"""Scenarios as tables and as TOML: reading, writing, and changing by key."""
