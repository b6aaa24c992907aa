"""Ways to find the voters' pull on each other.

The exact searches are `line` (1D), `plane` (2D) and `tree`. Each has `allocate`, which makes a
workspace; `prepare`, which runs once a step; and `query`, which runs once for each radius, and
which threads can share. The result is left in the workspace's `sums`, in the order given by its
`rank`. A last row, if `sums` still has it, gets the number of neighbours. The signatures of
`prepare` and of `query` are the same in all three, so some arguments go unused. `bins` is the
sort behind `line`, and `cloud_in_cell` serves the approximate mesh.
"""
