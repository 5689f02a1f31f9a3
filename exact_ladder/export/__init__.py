"""Text, JSON, LaTeX and figures. These format results and compute none."""
