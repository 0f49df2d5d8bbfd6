"""Toffoli circuits for XOR-AND graphs, by reversible pebbling: compute, write the outputs, undo.

A function and a number of ancillas go in, and a list of moves comes out, which ``moves.py`` turns
into gates. Read ``program.py``, which orders a graph's gates as steps, then ``mapper.py``, which
gives each step its moves and its wire.

``pebbler.py`` lists the heuristics for doing with fewer ancillas, and ``cutting.py`` takes a graph
in parts. ``ladder.py`` picks among their pebblings so that more ancillas do not cost more, and
``search.py`` runs all that on the optimised graphs of a function. ``placing.py`` lays moves on a
coupling graph.
"""
