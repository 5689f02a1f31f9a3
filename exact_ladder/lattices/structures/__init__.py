"""A tiling as a crystallographer describes it: space group, usual name and wave vectors.

None of this bears on an energy or a proof. Positions are compared within a tolerance, as they are
in any search for a crystal's symmetry. From there on everything is done in integers.

Read `parent` (the sites without their values, and their symmetry) and `decorations` (a tiling on
that crystal). `groups`, `waves` and `matching` each answer one question about a decoration, the
last from the tables of `prototypes`. `description` puts the answers together.
"""
