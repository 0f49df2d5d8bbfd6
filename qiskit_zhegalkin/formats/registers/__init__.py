"""Problems stated on registers of whole numbers, as Python text or as a Python callable.

Either goes in with the registers' widths or ranges, and a function held as a graph comes out. Start
at ``problem.py``; ``layout.py`` and ``ranges.py`` say what the qubits stand for.

``text.py`` interprets text. ``tracing.py`` runs a callable on ``symbols.py``, which have the types
of ``kinds.py``, once for each of its ``paths.py``, and ``comparing.py`` checks the outcome.
"""
