"""Parity networks: CX gates that bring parities onto wires, where Rz gates turn them.

A diagonal unitary is a *phase polynomial*: an angle for each parity of the variables. A ``Problem``
goes in, ``planning/`` makes plans with short phase polynomials, ``networks/`` finds their CX gates,
and a ``Network`` comes out. ``flat/`` does the same for the long polynomials of cost layers. Start
at ``plan.py``, then ``problem.py``.
"""
