"""Parity networks of low depth: parities go in, and CX gates that visit them all come out.

Start at ``blocks.py``, which finds the parity networks in a finished circuit. ``networks.py`` tries
``greedy.py``, ``walkers.py`` and ``trees.py`` on each, and ``linear.py`` brings the wires home.
"""
