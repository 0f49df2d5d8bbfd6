"""Constructions that save depth: a request or a finished circuit goes in, and a circuit comes out.

Start at ``strategies.py``. For a graph, ``graphs.py`` searches over the ``drafts.py`` that
``mapping.py`` and ``conjunction.py`` write into a ``timetable.py``. ``halves.py`` is for tables
with few different rows. ``improving.py`` takes any finished circuit through ``reordering.py`` and
``parity/``.
"""
