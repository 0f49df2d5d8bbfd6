"""Constructions that need no search, and so set a floor under every other strategy.

A function and a number of ancillas go in, and a list of moves (``toffoli/graph/moves.py``) comes
out, whose gates are known exactly before the circuit is built.

- ``lookup.py`` builds any table, by the split look-up, with ``pairs.py``.
- ``selection.py`` builds shifts, rotations and multiplexers, with ``swaps.py``.
- ``sums.py`` adds up sums and products in one register, with ``accumulator.py``.
- ``conditions.py`` puts such a register around the oracle of a comparison.

The first two share ``walk.py``, which is the place to start, and ``parities.py``.
``strategies.py`` enters the first three in the chooser.
"""
