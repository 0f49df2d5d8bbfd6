"""For the ``symbolic`` check: every state of a circuit at once, as binary decision diagrams.

The simulator runs on the ``sets.py``, and ``phase_sums.py`` decides whether their phases cancel.
"""
