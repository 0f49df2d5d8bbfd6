"""Toffoli networks for XORs of cubes."""
