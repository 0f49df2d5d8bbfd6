"""Constructions that save depth: a graph or a spectrum goes in, and a circuit comes out.

``reordering.py`` improves any finished circuit. For a graph start at ``graphs.py``, which searches
over the ``drafts.py`` that ``mapping.py`` and ``conjunction.py`` write into a ``timetable.py``.
"""
