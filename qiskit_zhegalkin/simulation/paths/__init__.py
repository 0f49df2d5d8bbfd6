"""For circuits that keep many qubits in superposition for long: a sample of their paths.

A program and some sample states go in, and what becomes of those comes out, as in ``clusters.py``.
Start at ``simulator.py``. ``run.py`` opens and closes the paths, which ``sets.py`` holds.
"""
