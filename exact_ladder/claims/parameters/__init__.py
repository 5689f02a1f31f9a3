"""Claims about a model whose couplings are functions of parameters.

The couplings are then not independent, so formulas cannot be compared coefficient by coefficient:
√(x²) is x in a phase that has x > 0. Each test looks instead for a *witness* against the claim, a
point of the parameters at which it is false. A witness is checked exactly, and refutes. A claim is
confirmed if there is none, which is plain if two formulas are the same and else rests on z3. If z3
cannot tell, the claim is undecided. Read in this order:

    data        what a claim says in parameters, as plain data
    reader      from text to that
    angles      a range or a value of an angle, as a condition on its cosine and sine
    roots       the least roots that a paper names, in terms of the clusters' own
    truth       the true phases on one piece of a claim's range, and witnesses against a formula
    energies    which phases have an energy, and why a wrong one is wrong
    regions     whether an energy is the lowest throughout a region
    branches    whether an equality is one branch of a boundary, or holds in a whole region
    boundaries  whether two phases meet on an equality
    plateaus    at which densities a model with clusters has a plateau
    judge       puts these together, as `claims.phase_claims` does for a linear model

Only `data` is loaded for a linear model. The rest needs sympy.
"""
