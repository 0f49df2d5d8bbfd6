"""The public ``verify``: which simulators to try on a circuit, and the verdict in words.

An oracle and any circuit go in, and a ``Verification`` comes out. The simulators themselves are all
in ``simulation/``. Start at ``verifier.py``, which runs the ``checks.py`` in the order that suits
the circuit.
"""
