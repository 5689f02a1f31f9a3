"""Hamiltonians as papers print them, translated into the plain form of `plain_form`.

Start at `translation`. A formula goes through

    letters → clauses → meanings → (the parser) → vectors, conjugates → roles → expansion

and `expansion` asks `heads` and `sums` what each sum runs over, `symbols` what each symbol is, and
`cells` what to call each site. This layer knows notation. Its only arithmetic is on indices.

Quantum spins have files of their own. `bare_spins` finds the vectors, and `vectors`,
`defined_products` and `conjugates` rewrite the tree in components. `closures`, `stray_spins` and
`imaginary` catch what would otherwise pass for one more site or coupling.
"""
