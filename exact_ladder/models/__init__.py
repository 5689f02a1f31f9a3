"""Models: what they hold, their files, and the catalog."""
