"""Algorithms: an oracle goes in and a measured circuit comes out; counts go in and an answer out.

Each has a folder with its ``circuit`` and its ``result``. The circuit carries a ``record`` in its
metadata, from which ``decoding`` makes the result in any process. Start at ``grover/circuit.py``.
For an unknown number of solutions ``grover/schedule.py`` chooses the rounds, and for a minimum
``grover/thresholds.py`` makes the searches. ``runtime`` runs both.
"""
