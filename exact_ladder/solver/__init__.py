"""From a model to its ground states."""
