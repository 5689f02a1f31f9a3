"""Figures, by matplotlib or as TikZ."""
