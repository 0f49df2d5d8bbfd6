"""Networks for flat phase polynomials, which have no Toffoli gates, at any length and width.

Parities go in, with a coupling graph or without, and a ``Template`` comes out: CX gates, and the
place for each parity's rotation, whatever its angle. Start at ``template.py``, then
``strategies.py``.
"""
