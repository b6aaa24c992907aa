"""Measures hkviewer's speed and memory. docs/performance.md gives the results and the method."""
