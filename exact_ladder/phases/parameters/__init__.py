"""Phase diagrams in a paper's own parameters, of which the couplings are functions.

The energy is still linear in the couplings. So their diagram is found first, as for any model, and
its phases are the *candidates*. That diagram is then *pulled back*: each wall of a candidate's
region becomes a function of the parameters. A candidate is a phase if it is lowest on an open set
of them. No System knows of any of this. Read in this order:

    data        a parametrization, and what is found in it, as plain data
    reading     definitions and restrictions, from a model and from --at
    definitions the equations among those, each solved for one name
    angles      the parameters that stand in cosines, and their ranges
    posing      the linear problem underneath: which couplings are fixed or tied by the definitions
    space       the walls as polynomials, and which candidates are lowest at a point
    findings    what the next three find about the candidates
    line        with one parameter: the phases in order, and the exact points between them
    straight    the same where all is linear in it, as a cluster model is in its field
    regions     with any other number: a witness for each phase, its region and its boundaries
    relations   a polynomial inequality in the form that a paper would print
    factors     whether one polynomial divides another, and how often
    meetings    in any number of parameters: the surfaces on which two phases meet
    pullback    puts all that into a diagram
    jumps       with every parameter fixed: the fields at which a density jumps
    quantum     poses a model with quantum clusters, whose levels bring roots as more couplings
    means       the mean of a density that such clusters do not conserve
    kets        their eigenvectors, where ties between the couplings make a formula vanish

Only `data` is loaded for a linear model. The rest needs sympy, and `regions` may need z3.
"""
