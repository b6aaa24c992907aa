"""Parameter grids and ensembles."""
