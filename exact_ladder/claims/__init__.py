"""Claims from published tables: reading them, and judging them."""
