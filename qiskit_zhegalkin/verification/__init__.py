"""Checks of a circuit against its function."""
