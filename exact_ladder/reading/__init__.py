"""The one way in for what users type: files, TOML, names and formulas."""
