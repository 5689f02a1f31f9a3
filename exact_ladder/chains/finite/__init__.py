"""Rings and open chains of a given length, by dynamic programming on a trellis.

Here domain walls and ends cost energy, densities take only some values, and states are counted.

Read in this order:

1. `walks`: the configurations of a ring or an open chain as walks, one edge for each site.
2. `trellis`: all those walks as a layered graph, whose states also know the densities so far.
   `density_sums` turns those into small integers.
3. `viterbi`: passes over the trellis, for the least energy, its degeneracy and the lowest levels.
4. `system` and `grounds`: one sector of the densities as a `System`, for its phase diagram.
5. `solving`: the entry point, which puts these together. `totals` adds up irrational energies.
"""
