"""A plain simulator for the soak: a list of basis states with their amplitudes, at any width.

It shares no code with the package, and works otherwise than the package's own simulator does.
"""

import numpy as np
from qiskit.circuit import ControlledGate
from qiskit.circuit.library import CXGate, CZGate, HGate, XGate, ZGate

MAX_TERMS = 1 << 18
TURNED = {"x": ZGate(), "z": XGate(), "cx": CZGate(), "cz": CXGate()}


class TooManyTerms(Exception):
    """The superposition has outgrown the simulator."""


class SparseState:
    """``bits[q, i]`` is qubit q of term i, and ``keys[i]`` a hash of all its bits.

    An H gate is put off for as long as the gates after it can be rewritten to come first. Outputs
    in the ± basis then add no terms. ``turned`` holds the qubits that are still owed one.
    """

    def __init__(self, terms, num_qubits, seed):
        self.random = np.random.default_rng(seed)
        self.salts = self.random.integers(1 << 63, size=num_qubits)
        self.bits = np.array([[state >> q & 1 for state in terms] for q in range(num_qubits)], bool)
        self.keys = np.bitwise_xor.reduce(self.bits * self.salts[:, None])
        self.amplitudes = np.array(list(terms.values()), complex)
        self.outcomes, self.turned = {}, set()

    def terms(self):
        """Return the amplitude of each basis state."""
        self._settle(list(self.turned))
        packed = np.packbits(self.bits, axis=0, bitorder="little").T
        states = (int.from_bytes(row.tobytes(), "little") for row in packed)
        return dict(zip(states, self.amplitudes.tolist(), strict=True))

    def run(self, circuit, qubits, clbits=None):
        """Apply a circuit, whose qubit j is ``qubits[j]``."""
        place = dict(zip(circuit.qubits, qubits, strict=True))
        place.update(zip(circuit.clbits, clbits or circuit.clbits, strict=True))
        self.amplitudes *= np.exp(1j * float(circuit.global_phase))
        for instruction in circuit.data:
            gate, on = instruction.operation, [place[qubit] for qubit in instruction.qubits]
            if gate.name == "measure":
                self._settle(on)
                self.outcomes[place[instruction.clbits[0]]] = self._measure(*on)
            elif gate.name == "if_else":
                bit, value = gate.condition
                body = gate.params[self.outcomes[place[bit]] != value]
                if body is not None:
                    self.run(body, on, [place[bit] for bit in instruction.clbits])
            elif gate.name == "h":
                self.turned ^= {*on}
            elif gate.name == "permutation":
                self._settle(on)
                self.bits[on] = self.bits[[on[j] for j in gate.pattern]]
                self.salts[on] = self.salts[[on[j] for j in gate.pattern]]
            elif gate.name not in ("barrier", "delay"):
                self._apply(*self._before_hadamards(gate, on))

    def _before_hadamards(self, gate, on):
        """Return the gate that does the same ahead of the owed H gates, or else apply those."""
        owed = [qubit for qubit in on if qubit in self.turned]
        if gate.name == "cx" and len(owed) == 2:
            return gate, on[::-1]
        if len(owed) == 1 and gate.name in TURNED and (gate.name != "cx" or owed == on[1:]):
            return TURNED[gate.name], [*(qubit for qubit in on if qubit not in owed), *owed]
        self._settle(on)
        return gate, on

    def _settle(self, qubits):
        for qubit in self.turned.intersection(qubits):
            self.turned.remove(qubit)
            self._mix(HGate().to_matrix(), qubit)

    def _apply(self, gate, on):
        *controls, target = on
        base = gate.base_gate if isinstance(gate, ControlledGate) else gate
        if controls and (base is gate or base.name not in ("x", "z", "p")):
            self.run(gate.definition, on)
            return
        active = True
        for j, control in enumerate(controls):
            active = active & (self.bits[control] == bool(gate.ctrl_state >> j & 1))
        matrix, bit = base.to_matrix(), self.bits[target]
        if base.name == "x":
            bit ^= active
            self.keys ^= active * self.salts[target]
        elif matrix[0, 1] == 0:
            self.amplitudes *= np.where(bit & active, matrix[1, 1], matrix[0, 0])
        else:
            self._mix(matrix, target)

    def _mix(self, matrix, target):
        bit, salt = self.bits[target], self.salts[target]
        keys, first, pair = np.unique(
            self.keys ^ bit * salt, return_index=True, return_inverse=True
        )
        before = np.zeros((2, len(keys)), complex)
        before[bit.astype(int), pair] = self.amplitudes
        after = matrix @ before
        values, kept = np.nonzero(abs(after) > 1e-9)
        if len(kept) > MAX_TERMS:
            raise TooManyTerms
        self.bits, self.amplitudes = self.bits[:, first[kept]], after[values, kept]
        self.bits[target], self.keys = values, keys[kept] ^ values * salt

    def _measure(self, qubit):
        """Keep one outcome as if its odds were even. If they are not, amplitudes go wrong."""
        outcome = bool(self.random.random() < 0.7)
        kept = self.bits[qubit] == outcome
        self.bits, self.keys = self.bits[:, kept], self.keys[kept]
        self.amplitudes = self.amplitudes[kept] * 2**0.5
        return outcome
