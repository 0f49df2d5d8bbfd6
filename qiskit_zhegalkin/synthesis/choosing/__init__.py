"""The one way in which the package chooses between circuits.

Strategies and a metric go in. The best circuit comes out, with a record of what became of each
strategy. Start at ``pipeline.py``. Nothing here knows a construction: each kind of oracle, and each
transpiler pass, lists its own strategies, and takes the numbers that decide which are worth their
time from ``policy.py``.
"""
