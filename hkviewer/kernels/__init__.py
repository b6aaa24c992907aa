"""Compiled inner loops: arrays in, arrays out. All release the GIL and are cached on disk.

In the shapes of arrays, N is the number of voters, P that of parties and d that of dimensions.
"Padded N" is N rounded up to a whole number of vectors of 16 lanes. An array has no padding unless
its description says so. Arrays are C-contiguous, and no kernel checks bounds. Positions, distances
and radii are in the units of the space.
"""
