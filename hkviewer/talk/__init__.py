"""A talk: scenes of runs, with their titles, captions and notes. Nothing here imports Qt."""
