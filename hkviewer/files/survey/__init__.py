"""Turning a survey and a table of parties into a scenario."""
