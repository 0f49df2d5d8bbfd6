"""The bit-flip oracle of a Boolean function."""

from __future__ import annotations

from typing import Self

from qiskit import QuantumCircuit
from qiskit.circuit import Operation

from .arguments import natural_number
from .boolean_gate import BooleanGate
from .boolean_phase_oracle import BooleanPhaseOracle
from .from_circuit import circuit_function


class BooleanOracle(BooleanGate):
    """The gate |x, y⟩ → |x, y ⊕ f(x)⟩, with no relative or global phase.

    The qubits are the inputs and then the outputs. Variable j is on qubit j and is bit j of x;
    output j is bit j of f(x). Make one with a ``from_`` method. No circuit is built until the gate
    is transpiled, synthesised or asked for its definition.

    >>> adder = BooleanOracle.from_function(lambda x: x.bit_count(), 3, 2)
    >>> [str(polynomial) for polynomial in adder.polynomials]
    ['x0 + x1 + x2', 'x0*x1 + x0*x2 + x1*x2']
    >>> adder.evaluate("101")
    2
    >>> sorted(adder.synthesize("anf").count_ops().items())
    [('ccx', 3), ('cx', 3)]
    """

    gate_name = "boolean_oracle"

    @classmethod
    def from_circuit(
        cls,
        circuit: QuantumCircuit | Operation,
        num_inputs: int | None = None,
        num_outputs: int = 1,
        *,
        label: str | None = None,
    ) -> Self:
        """Read the function of a circuit that is an oracle, in whatever gates it is written.

        The circuit is proved exact, never sampled. A wide one is read without a table.

        >>> circuit = QuantumCircuit(4)
        >>> _ = circuit.ccx(0, 1, 3), circuit.cx(3, 2)
        >>> BooleanOracle.from_circuit(circuit, num_inputs=2)
        Traceback (most recent call last):
        ValueError: ... The input 11 leaves a dirty ancilla: qubit 3 ends at 1.
        >>> _ = circuit.ccx(0, 1, 3)
        >>> print(BooleanOracle.from_circuit(circuit, num_inputs=2).polynomials[0])
        x0*x1

        Args:
            circuit: Its qubits are the inputs, the outputs and then ancillas, which start at 0. A
                transpiled circuit is read through its layout.
            num_inputs: By default, all qubits but the outputs and those of an ``AncillaRegister``.
            num_outputs: The number of output qubits.
            label: The gate's name in drawings.

        Raises:
            ValueError: The circuit is no oracle, as the input in the message shows, with qubit 0
                on its right; or it is too wide and too entangling for a proof.
        """
        if not natural_number("num_outputs", num_outputs):
            raise ValueError("A bit-flip oracle has outputs. For none, use BooleanPhaseOracle.")
        return cls(circuit_function(circuit, num_inputs, int(num_outputs)), label=label)

    def to_phase_oracle(self, *, output: int | str | None = None) -> BooleanPhaseOracle:
        """Return the gate |x⟩ → (−1)^f(x) |x⟩.

        Args:
            output: Which output f is, by number or name, where there are several.
        """
        function, names, unspecified = self.function, self.output_names, self.unspecified
        if output is not None:
            index = self._output_index(output)
            function, names = function.select([index]), names and names[index : index + 1]
            unspecified = unspecified.changed(lambda free: free.select([index]))
        gate = BooleanPhaseOracle(
            function,
            input_names=self.input_names,
            output_names=names,
            label=self.label,
            registers=self.registers,
        )
        gate.unspecified = unspecified
        return gate
