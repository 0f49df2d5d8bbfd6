"""Circuits that turn each basis state by a real angle, which may be symbolic.

A cost goes into ``costs.py``, and an oracle with an exponent into ``powers.py``. Both choose among
parity networks and the constructions of ``indicator.py``, which is the place to start.
"""
