"""The panels of a figure whose axes are parameters, so that its boundaries are curves.

Floats trace what can be seen at the figure's size. They never decide that a phase is absent: each
phase that they do not see is looked for exactly, and is marked at a witness if the frame has one.

A panel is traced as the unit square, whose points are called *spots*. A *code* is a number that
stands for the phases that are lowest at a spot. A *ring* is a closed line round a region or a hole.

Read in this order:

    sampling    which phases are lowest at each of many points, in floating point
    views       which parameters a panel shows, and over what ranges; the user's `axes` and `frame`
    framing     the default ranges, which show every phase
    tracing     the outline of a region, by marching squares and bisection
    boundaries  those outlines cut into curves, each with its equation
    marks       the exact search for each phase that is too small to see
    planes      puts those into the panel of one diagram
    densities   a panel of one parameter against the density
    panels      the rows of a figure
    responses   the energy and the magnetization against the field, for quantum clusters

None of this is loaded for a linear model.
"""
