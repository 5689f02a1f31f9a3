"""Writes results as text, LaTeX, Markdown, JSON, CSV, XYZ and figures. It computes no result.

A report is composed once, and any format can then set it:

    plain data → `reports/` → blocks → `layout/` → text, LaTeX or Markdown

Read in this order:

1. `notation/` writes single formulas and states. Each format has a `Style` there.
2. `reports/` decides what each command says, as headings, paragraphs, equations and tables.
3. `layout/` sets those blocks in one format, and `formats.py` pairs each layout with its style.

The other formats are written straight from the plain data, and can be read in any order: `json/`,
`spreadsheet.py` and `thermal_spreadsheet.py` (CSV), `xyz.py`, `symbolic.py` (sympy) and `figures/`
(matplotlib and TikZ).
"""
