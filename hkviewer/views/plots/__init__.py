"""Each kind of chart."""
