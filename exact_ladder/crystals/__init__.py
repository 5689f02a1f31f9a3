"""Lattices as geometry, with no energy on them yet.

Read `sites`, then `geometry` (distances and shells of neighbours), then `named`.
`motifs` finds polygons and tetrahedra, and `neighbour_sums` records what a sum ran over.
`periodic` has supercells and the one type of a periodic state, and `staggered` the larger cell that
a sign such as (-1)^(x+y) needs.

A structure file goes through `structure_files` (ASE), `primitive` (spglib) and `from_atoms`.
`file_rows` checks its rows, `settings` reads its space group, and `layers` joins buckled layers.
"""
