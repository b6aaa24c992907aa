"""The objects and functions that scripts use: runs, densities, datasets, and their display."""
