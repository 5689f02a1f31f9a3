"""The public functions and result classes. docs/api.md is their manual.

A function loads a model, poses a problem and hands it to a System. Its result, such as a `Phase`,
wraps the plain data that comes back, a `PhaseData`: it turns Fractions into sympy expressions, and
calls `export/` to show itself. Nothing is computed here. Read in this order:

    solving     `solve`, the pattern of all the others
    diagrams    what a solution holds: diagrams, phases, boundaries and entropies
    base        the `to_text`, `to_json` and `to_latex` that every result has
    finite, thermal, polytopes, verifying, checking, figures     one command each
    closed_forms    `thermal` with no temperature
    chain_drawings, field_curves    two of the figures of `plot`
    thermal_figures, ground_curves  the figures of `thermal`, and their curves at T = 0
    posing, options     notices for arguments that can have no effect
    public      where each public name lives
"""
