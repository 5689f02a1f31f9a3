"""Draws figures, with matplotlib or as TikZ.

A figure of phase diagrams is first laid out in points (1/72 inch), and then drawn by either back
end, so that both give the same picture. Read in this order:

1. `look.py` has the colours, the type and the ticks, and `titles.py` says what is fixed.
2. `labels.py` makes labels, and `placement.py` finds room for them in one panel, with the plane
   geometry of `shapes.py`. What does not fit goes into `key.py`. `curved_placement.py` finds the
   room in a panel whose axes are parameters, with `rooms.py` for regions that are not convex.
3. `state_index.py` letters a lattice's states, and `captions.py` says what stands below each.
   `portraits.py` draws a plane's state, and `solids.py` a solid's in the cell of `solid_cells.py`.
   `exhibits.py` collects them, and `gallery.py` sets them in a grid.
4. `sheet.py` puts panels, legend and gallery on one page.
5. `diagrams.py` draws that page with matplotlib, and `tikz.py` writes it as TikZ.

`curves.py` and `lattice.py` draw the other figures straight onto matplotlib's axes, and `files.py`
saves a figure. `irrational_curves.py` gives `curves.py` its numbers for couplings such as √2.

For quantum clusters, `chain_sketches.py` adds a chain's states to the gallery, `cluster_chain.py`
takes the place of `lattice.py`, and `responses.py` draws curves against the field.

`thermal.py` draws the figures at T > 0, on the axes that `thermal_axes.py` chooses.
"""
