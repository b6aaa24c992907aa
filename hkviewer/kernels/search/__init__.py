"""Ways to find the voters' pull on each other: Σ (y − x) over the voters y within R of each x.

The exact searches are `line` (1D), `plane` (2D) and `tree` (more dimensions). Each has:

- `allocate`, which makes a workspace;
- `prepare`, which sorts the voters, once a step;
- `query`, which runs once for each radius, and which threads can share.

The signatures of `prepare` and of `query` are the same in all three, so some arguments go unused.

The result is left in the workspace's `sums`, a row for each axis, in the order given by its `rank`.
`sums` is allocated with one more row, which gets the number of neighbours. A caller that does not
need that number passes a workspace whose `sums` lacks the row.

`bins` is the sort behind `line`, and `cloud_in_cell` serves the approximate mesh.
"""
