"""Compiled inner loops: arrays in, arrays out. All release the GIL and are cached on disk.

In the shapes of arrays, N is the number of voters, P that of parties and d that of dimensions.
"Padded N" is N rounded up to a whole number of vectors of 16 lanes. An array has no padding unless
its description says so. Arrays are C-contiguous, and no kernel checks bounds. Positions, distances
and radii are in the units of the space.

A "vector" is 16 numbers that are worked on at once (see `simd`), and is annotated as `Any`. A loop
such as `for at in range(0, width, LANES)` takes the 16 voters from index `at` on.

Two casts recur. An index is cast to `np.uint64`, because Numba would otherwise test it for being
negative. A constant argument is cast to `np.int64`, because Numba would otherwise compile another
copy of the called function for that very value.
"""
