"""Readers of real-valued costs: text and callables on registers, tables, and weighted clauses.

Each gives a ``CostSpecification``: the cost and its names. Start at ``expression.py`` or, for a
file, at ``files.py``.
"""
