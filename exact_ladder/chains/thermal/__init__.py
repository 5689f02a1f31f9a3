"""The thermodynamics of an infinite chain, from its transfer matrix. k_B is 1.

Give each edge of the de Bruijn graph the weight exp(-βE + θ·M), where E and M are what it adds to
the energy and to the densities' sums. A ring of L cells then has a partition function that grows as
λ^L, where λ is the largest eigenvalue of one cell's matrix. The derivatives of ln λ are the means
and the covariances of E and M per cell, and everything follows from those. Read in this order:

    grids       the temperatures, from what was typed
    posing      the problem, and whether its held densities can be reached
    graph       the edges in layers, one for each site of the cell, with their energies
    weights     those of the edges at one temperature, in balls or in floats
    dense       the largest eigenvalue and its vectors in ball arithmetic, for few states
    decay       the next eigenvalue, which gives the correlation length
    sparse      the same in floats, for many, with a bracket round the eigenvalue
    scaling     potentials that keep those floats from overflowing
    cumulants   means, covariances and correlations, from the eigenvectors
    fields      the θ at which the densities have their held values
    digits      the digits of a number that are certain
    attempts    all quantities at one temperature and one precision
    points      the same at ever higher precision
    sweeps      a second variable
    peaks       the maxima of the specific heat and the susceptibility
    results     the quantities at a list of temperatures
    closed/     the matrix and the free energy as formulas, from the same graph
"""
