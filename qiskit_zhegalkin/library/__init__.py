"""The gates and the algorithm circuits."""
