"""Circuits of relative-phase Toffoli gates whose phases cancel when they are undone.

A cover goes in, and a list of gates comes out, for ``lowering.py`` to write into a circuit. Start
at ``oracle.py``, then ``recipes.py``. ``graph/`` does the same for an XOR-AND graph.
"""
