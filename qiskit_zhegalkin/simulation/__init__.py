"""Every simulator of the package. Nothing here knows an oracle gate, or how a circuit was made.

A circuit and a ``Claim`` go in, and a ``Finding`` or nothing comes out. Three callers choose among
the simulators: the self-check of synthesis, ``from_circuit``, and ``verification/``.

Start at ``comparison.py``, then read ``clusters.py``, which runs many basis states at once. It
works on any algebra of sets of states: lists of samples (``state_sets.py``), decision diagrams
(``diagrams/``), or sums of products with a SAT solver (``proof/``). For a circuit that
entangles too much for that, ``kickback.py`` changes the outputs' basis, ``paths/`` follows a
sample of its paths, and ``dense.py`` and ``matrix_product.py`` hold whole states.
"""
