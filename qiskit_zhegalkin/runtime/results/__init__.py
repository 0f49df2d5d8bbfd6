"""Counts turned into answers: one algorithm a module."""
