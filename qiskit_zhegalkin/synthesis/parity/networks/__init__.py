"""Find the CX gates that carry out a plan, all-to-all or on a site of a device.

Plans go in, and the shortest network found comes out. Start at ``search.py``.
"""
