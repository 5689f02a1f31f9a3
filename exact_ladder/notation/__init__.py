"""How formulas and states are written: as plain text, with Unicode circles, or in LaTeX."""
