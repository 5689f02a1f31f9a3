"""Decides what each command says, once for all formats.

A report is a function that takes a `Style` and plain data, and yields the blocks of
`layout/document.py`. A large result is summarised unless `--full` is given. The limits for that are
named at the top of each file, and trade completeness against the length of the output.

Read `outline.py` first, which gives every report its order, and `models.py` and `problems.py`,
which say what was asked. `solution.py` is the report of `solve`. It is made of `diagrams.py`,
`phases.py` and `grounds.py` and, on a lattice, of `lattices.py` and `proof_status.py`.
`equations.py` writes one part alone for a paper, under the headings of `captions.py`. `units.py`
explains "per site". Each other file serves one command.
"""
