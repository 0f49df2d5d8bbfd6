"""Find the CX gates that carry out a plan, all-to-all or on a site of a device.

Plans go in, and the shortest parity network found comes out. Start at ``search.py``, which shares
out the work. ``stages.py`` cuts a plan into searches for ``beam.py``, and ``emitter.py`` turns the
moves that they find into gates.
"""
