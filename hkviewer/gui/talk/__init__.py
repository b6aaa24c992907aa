"""Building a talk in the window, and presenting it."""
