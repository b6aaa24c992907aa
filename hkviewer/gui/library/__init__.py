"""The left side of the window: presets, shipped talks and a person's own scenarios."""
