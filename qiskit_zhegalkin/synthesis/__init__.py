"""From a function to an exact circuit.

A function and ``Options`` go in, and a ``QuantumCircuit`` comes out. Start at ``chooser.py``, which
hands the ``strategies.py`` of a Boolean oracle to the pipeline in ``choosing/``. The strategies run
the ``methods/``, which share two engines: ``parity/`` builds parity networks, and ``toffoli/``
builds lists of Toffoli gates. ``qudit/`` is for k > 2, and ``permutation/`` for tables applied in
place.
"""
