"""Functions to plans: which products to compute, and which parities to rotate."""
