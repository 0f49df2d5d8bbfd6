"""Find plans with few rotations.

A table or a cover goes in, and plans come out. Start at ``splitting.py`` for plain phase
polynomials, and at ``factoring.py`` for plans with Toffoli gates.
"""
