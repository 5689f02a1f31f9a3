"""Exact polyhedral computation in pure Python. Nothing here knows any physics."""
