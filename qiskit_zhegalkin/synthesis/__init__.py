"""Functions to circuits: one method a module, and one chooser."""
