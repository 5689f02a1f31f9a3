"""Models: the sites of a unit cell, the values that they take, and the energy of one cell.

Everything here turns what a user gives into a `Model`, or answers a question about one. Nothing
here solves it. The grammar of formulas is in `reading/`.

Read `model` first. `Model.__init__` calls these steps, in this order:

1. `places` reads the lattice, and `keys` checks the simple keys of a model file.
2. `hamiltonians` reads the energy, and `inference` supplies what a printed formula leaves unsaid.
3. `terms` reads the other formulas: densities, forbidden patterns and auxiliary variables.
4. `places` finds the dimension, and where each site stands.

`files` has `load`, which finds a model's keys in the catalog, in a file or in a formula.
`tubes` makes one model from another by writing new keys and calling `Model` again; any other such
transformation can follow it, and is applied in `files._apply_options`.

`hamiltonians` hands the plain form to `plain_hamiltonians`, and that to `coefficients` if it is not
linear. `spins` tells which sites are quantum, and `fields` adds a field that --at names.

The rest serve a finished model. `words` spells runs of sites, `typed_states` and `configurations`
read the states that users type, `tabulation` evaluates a formula on all windows at once, and
`comparison` tells whether two models are the same.
"""
