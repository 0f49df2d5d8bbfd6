"""Networks for flat phase polynomials, which have no Toffoli gates, at any length and width.

Parities go in, with a coupling graph or without, and a ``Template`` comes out: CX gates, and the
place for each parity's rotation, whatever its angle. Start at ``template.py``, and then at
``strategies.py``, which lists the ways to find the CX gates:

- ``pairs.py`` has closed forms for parities of two variables.
- ``descent.py`` is a greedy search, over CX gates in ``greedy.py`` and SWAP gates in ``swaps.py``.
- ``annealing.py`` improves a whole schedule of SWAP gates at once.
"""
