"""Ground states in two and three dimensions, closed in between an upper and a lower bound.

A state of the infinite lattice has a *point*: its mean per site of each coupling's term, and then
of each held density. These means are the *coordinates*. The points of all states fill the
correlation polytope, or hull, from which `phases` cuts every diagram. A *direction* is a vector of
integer weights for the coordinates, so it stands for a set of couplings and fields, and its product
with a point is an energy per site.

No algorithm finds this hull for every model. Periodic states, called *tilings*, span it from
within. A linear program over the configurations of a few *windows* of sites bounds it from without.
Where the two meet a facet is proved, and where they do not it is a *gap*. For one set of couplings,
[Huang] in docs/references.md closes in from both sides too. Floats and outside solvers only
propose; whatever is reported has been checked in integers.

Read in this order:

1. `clusters`, `configurations` and `terms`: the model as integer tables on clusters of sites.
2. `space` and `symmetry`: the metric that the terms define, and their space group.
3. `folding`, `supercells` and `tilings`: periodic states and their points.
4. `bounds/`: lower bounds. `search/`: low tilings.
5. `work`: what is known so far. `raising` and `lowering`: the steps that narrow a gap from either
   side. `facets`: their order.
6. `infinite`: the System that `phases` asks. It keeps its findings in `settled`.
7. `kinds/`, `entropy`, `names`, `structures/` and `grounds`: what is reported about each phase.

Where a change would go:

- Another search for tilings is a file of `search/` that `lowering` calls. It need not be trusted,
  since `Pool.add` works out each tiling's point itself.
- Another shape of window goes in `bounds.covers`, and another solver in `bounds.highs`.
- Another lattice needs nothing here, since the terms alone give the geometry. See `crystals.named`.
- Work for several cores goes through `parallel`. A task must depend on its arguments alone, and
  budgets are looked at only between batches, so that a run repeats.
- Another usual name for a tiling, as L1₂ is one, goes in `structures/`.
"""
