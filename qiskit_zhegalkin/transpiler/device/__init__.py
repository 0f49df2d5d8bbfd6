"""Fitting oracles and circuits to one device.

A target and a circuit's oracles go in. Circuits that need no SWAP gates come out, with the qubits
on which they meet the fewest faults. Start at ``ways.py`` for the circuits, and at ``faults.py``
and then ``calibration.py`` for the qubits.
"""
