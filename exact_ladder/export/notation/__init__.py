"""Writes single formulas and states, in ASCII, Unicode or LaTeX.

Read in this order:

1. `base_style.py` has the marks that differ between formats: a name, a fraction, a product.
2. `style.py` builds sums, linear forms and inequalities from those marks.
3. `latex.py` overrides the marks for LaTeX and Markdown, with the help of `escapes.py` and
   `latex_names.py`. `explicit.py` overrides them for programs that read JSON.
4. `hamiltonians.py`, `phases.py`, `states.py`, `tilings.py`, `entropies.py` and `sentences.py` each
   write one kind of object, in whichever style they are given. So do `neighbour_sums.py` and
   `structures.py` for lattices, `expressions.py` for parameters, `kets.py` for quantum clusters,
   and `quantities.py` and `exponentials.py` for thermodynamics.

`sketches.py` stands apart. It turns a tiling into dots and lines, which any format can draw.
`spins.py` says what each spin of a cluster does, and `networks.py` where it is drawn.
"""
