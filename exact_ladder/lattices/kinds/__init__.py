"""The kind of a lattice's phase: periodic, phase-separated or aperiodic.

A kind is a claim about all ground states, so it is given only where one of two exact tests proves
it. `forcing` shows that no ground state but the known tilings exists. The other test finds a change
that costs nothing: `moves` sums what a change gains, `loops` proposes large ones from the formula
in `loop_clauses`, `free_moves` keeps those that are free on a face, and `packing` counts how many
can be made at once. `faces` applies the two tests to a face of the hull.
"""
