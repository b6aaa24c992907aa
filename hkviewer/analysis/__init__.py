"""What can be read off one moment of a run: diagnostics, clusters, elections."""
