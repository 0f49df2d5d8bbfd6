"""The registers of every synthesised circuit."""

from __future__ import annotations

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister


def blank_circuit(num_inputs: int, num_outputs: int, num_ancillas: int = 0) -> QuantumCircuit:
    """Return an empty circuit on the inputs ``x``, the outputs ``y`` and the ancillas ``a``.

    >>> [(register.name, register.size) for register in blank_circuit(3, 0, 1).qregs]
    [('x', 3), ('a', 1)]
    """
    registers = (
        QuantumRegister(num_inputs, "x"),
        QuantumRegister(num_outputs, "y"),
        AncillaRegister(num_ancillas, "a"),
    )
    return QuantumCircuit(*(register for register in registers if register.size))
