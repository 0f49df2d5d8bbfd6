"""Parity networks: CX gates that bring parities onto wires, where Rz gates turn them.

A ``Problem`` goes in, ``planning/`` makes plans for it, ``networks/`` finds their CX gates, and a
``Network`` comes out. Start at ``plan.py``, then ``problem.py``. Cost layers, and long plans
without Toffoli gates, go to ``flat/``.
"""
