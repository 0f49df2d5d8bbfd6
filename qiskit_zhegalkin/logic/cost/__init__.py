"""Real-valued functions of bits, which a cost layer turns into phases.

A table, a sum of Z terms or weighted signals of a graph go in. Values, the expansion in Z and the
test "the cost is below t" come out. Start at ``function.py``; ``reals.py`` does arithmetic with
fractions on registers, and ``expansion.py`` multiplies the result out.
"""
