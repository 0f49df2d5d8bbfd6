"""Search for short circuits that diagonalise the shift, and update the package's eigenbases.json.

    python benchmarks/find_eigenbases.py 3 5 7 --fits 200

The script first places the eigenvalues where their spectrum is sparse, then fits circuits of
falling length. From four qubits up it keeps to real gates, which take the shift to rotations of the
top qubit about Y, and one last Rx makes those diagonal.
An entry is replaced only by a better one.
"""

import argparse
import itertools
import json
import math
from pathlib import Path

import numpy as np
from scipy.linalg import hadamard

from qiskit_zhegalkin.algebra.radix import digit_width
from qiskit_zhegalkin.synthesis.qudit import eigenbasis
from qiskit_zhegalkin.synthesis.qudit.spectrum import reduce_rows, spectrum_of, walsh

PATH = Path(eigenbasis.__file__).with_name("eigenbases.json")
TOLERANCE = 1e-13


def sparse_labels(k, generator, attempts=3000):
    """Place 1..(k−1)/2, with any signs, and zeros, so that few Walsh terms remain mod k."""
    size, half = 1 << digit_width(k) - 1, k // 2
    wanted = [0] * (size - half) + list(range(1, half + 1))
    for num_terms in range(digit_width(k), size + 1):
        for _ in range(attempts):
            characters = hadamard(size)[:, generator.permutation(size)[:num_terms]]
            system = characters[generator.permutation(size)[: size - half]] % k
            pivots = reduce_rows(system, range(num_terms), k)
            if len(pivots) == num_terms:
                continue
            count = min(k ** (num_terms - len(pivots) - 1) * 2, 1000)
            weights = generator.integers(k, size=(num_terms, count))
            weights[pivots] = 0
            weights[pivots] = -system[: len(pivots)] @ weights
            labels = (characters @ weights + half).T % k - half
            found = (np.sort(abs(labels), axis=1) == wanted).all(axis=1)
            if found.any():
                return labels[found.argmax()].tolist()
    return wanted


class Circuit:
    """Rotations on every qubit and then, for each pair, CZ and rotations on both of its qubits."""

    def __init__(self, width, axes="y"):
        self.width, self.axes, self.pairs = width, axes, []
        self.qubits = [qubit for qubit in range(width) for _ in axes]
        self.angles = [0.0] * len(self.qubits)
        self.pair_before, self.centre = {}, None

    def last_rotation(self, qubit):
        return max(j for j, q in enumerate(self.qubits) if q == qubit)

    def ry(self, angle, qubit):
        self.angles[self.last_rotation(qubit)] += angle

    def cz(self, first, second):
        self.pairs.append([int(first), int(second)])
        self.pair_before[len(self.qubits)] = first, second
        self.qubits += [qubit for qubit in (first, second) for _ in self.axes]
        self.angles += [0.0] * 2 * len(self.axes)

    def multiplex(self, angles, target):
        """Rotate by angles[state of the lowest qubits], up to signs."""
        spectrum, current = walsh(np.rint(np.array(angles) / (math.pi / 2))), 0
        for mask in (j ^ j >> 1 for j in range(len(angles))):
            if spectrum[mask]:
                for control in range(target):
                    if (mask ^ current) >> control & 1:
                        self.cz(control, target)
                self.ry(spectrum[mask] * math.pi / 2 / len(angles), target)
                current = mask

    def products(self, angles):
        """Return the whole matrix, that before each rotation, and its generator times that."""
        states = np.arange(1 << self.width)
        bits = [states >> qubit & 1 for qubit in range(self.width)]
        signs = [(2.0 * bit - 1)[:, None] for bit in bits]
        matrix, matrices, turned = np.eye(len(states)), [], []
        for j, (qubit, angle) in enumerate(zip(self.qubits, angles, strict=True)):
            if j in self.pair_before:
                first, second = self.pair_before[j]
                matrix = matrix * (1 - 2 * (bits[first] & bits[second]))[:, None]
            factor = signs[qubit] if self.axes[j % len(self.axes)] == "y" else -1j
            partner = factor * matrix[states ^ 1 << qubit]
            matrices.append(matrix)
            turned.append(partner / 2)
            matrix = math.cos(angle / 2) * matrix + math.sin(angle / 2) * partner
        return matrix, matrices, turned


def fold_reflection(k, offset):
    """Return a circuit after which the top qubit tells even from odd under y → c − y.

    Cosines and sines then never mix, which halves the angles left to fit.
    """
    width = digit_width(k)
    top, size = width - 1, 1 << width
    options = []
    for unused_angle in (0, math.pi / 2, -math.pi / 2):
        # Adding the offset centres the codes, so that the reflection is the bitwise complement.
        circuit = Circuit(width)
        for qubit in reversed(range(width)):
            circuit.multiplex(
                [math.pi * (y + offset >> qubit & 1) for y in range(1 << qubit)], qubit
            )
        for qubit in range(top):
            circuit.ry(-math.pi / 2, qubit)
            circuit.cz(qubit, top)
            circuit.ry(math.pi / 2, qubit)
        matrix = circuit.products(circuit.angles)[0][:, :k]
        mirror = matrix[:, (size - 1 - 2 * offset - np.arange(k)) % k] @ matrix.T
        angles = []
        for low in range(size // 2):
            high = low + size // 2
            x, z = 2 * mirror[low, high], mirror[low, low] - mirror[high, high]
            angles.append(
                -math.atan2(round(x), round(z)) if math.hypot(x, z) > 0.5 else unused_angle
            )
        circuit.multiplex(angles, top)
        options.append(circuit)
    circuit = min(options, key=lambda circuit: len(circuit.pairs))
    circuit.centre = (size - 1) / 2 - offset
    return circuit


def conjugation_error(k, labels, num_columns):
    """Return the error, and its slopes, of a matrix that should take the shift to the labels."""
    eigenvalues = np.exp(2j * np.pi * np.array(labels) / k)[:, None]
    shift = np.eye(len(labels))[:, [*range(1, k), 0, *range(k, len(labels))]]

    def error(matrix, generators=None):
        image = matrix.conj().T @ (eigenvalues * matrix)
        change = image - shift if generators is None else image @ generators - generators @ image
        return change[..., :num_columns].copy().view(float)

    return error


def row_error(k, labels, centre):
    """The same for a real matrix, whose rows must be cosines and sines about ``centre``."""
    half, rows, targets = len(labels) // 2, [], []
    for frequency in range(k // 2 + 1):
        slots = [slot for slot in range(half) if abs(labels[slot]) == frequency]
        wave = np.exp(-2j * np.pi * labels[slots[0]] * (np.arange(k) - centre) / k)
        if frequency:
            rows += [slots[0], slots[0] + half]
            targets += [wave.real * math.sqrt(2 / k), wave.imag * math.sqrt(2 / k)]
        elif len(slots) == 1:
            rows, targets = [*slots], [wave.real / math.sqrt(k)]
    target = np.pad(targets, [(0, 0), (0, 2 * half - k)])

    def error(matrix, generators=None):
        return matrix[rows] - target if generators is None else matrix[rows] @ generators

    return error


def fit(circuit, free_angles, error, steps=300):
    """Solve for the free angles by Levenberg-Marquardt, and say whether that succeeded."""

    def evaluate(angles):
        matrix, matrices, turned = circuit.products(angles)
        return error(matrix).ravel(), matrix, matrices, turned

    angles, damping, history = np.array(circuit.angles), 1.0, []
    residual, matrix, matrices, turned = evaluate(angles)
    for step in range(steps):
        if abs(residual).max() < TOLERANCE:
            circuit.angles = [math.remainder(angle, 4 * math.pi) for angle in angles]
            return True
        history.append(residual @ residual)
        if step > 25 and history[-1] > 0.9 * history[-25]:
            break
        generators = np.array(matrices)[free_angles].conj().mT @ np.array(turned)[free_angles]
        jacobian = error(matrix, generators).reshape(len(free_angles), -1)
        normal, gradient = jacobian @ jacobian.T, jacobian @ residual
        while damping < 1e6:
            trial = angles.copy()
            trial[free_angles] -= np.linalg.solve(normal + damping * np.eye(len(normal)), gradient)
            outcome = evaluate(trial)
            if outcome[0] @ outcome[0] < history[-1]:
                angles, (residual, matrix, matrices, turned) = trial, outcome
                damping = max(damping / 4, 1e-12)
                break
            damping *= 3
    return False


def random_circuit(k, length, generator):
    """Return a circuit of ``length`` CZ gates with random angles, and which of them are free."""
    width = digit_width(k)
    top, folded, spare = width - 1, width > 3, (1 << width) - k
    if folded:
        starts = [fold_reflection(k, offset) for offset in (spare // 2, spare // 2 + 1)]
        circuit = min(starts, key=lambda start: len(start.pairs))
        free_angles = [circuit.last_rotation(qubit) for qubit in range(top)]
    else:
        circuit = Circuit(width, "yx")
        free_angles = list(range(len(circuit.qubits)))
    first_new = len(circuit.qubits)
    pairs = list(itertools.combinations(range(width), 2))
    uses = dict.fromkeys(pairs, 0.0)
    rarity = generator.uniform(2, 5) if folded else 1
    while len(circuit.pairs) < length:
        allowed = [pair for pair in pairs if [list(pair)] != circuit.pairs[-1:]] or pairs
        pair = min(allowed, key=lambda p: uses[p] + generator.random() * (1 if folded else 5))
        uses[pair] += rarity if top in pair else 1
        circuit.cz(*pair)
    added = range(first_new, len(circuit.qubits))
    free_angles += [j for j in added if not (folded and circuit.qubits[j] == top)]
    for j in free_angles:
        circuit.angles[j] += generator.uniform(-math.pi, math.pi)
    return circuit, free_angles


def relabel(labels, k, generator):
    """Return other labels with as many Walsh terms: a multiple, in other coordinates."""
    size = len(labels)
    while True:
        places = [int(generator.integers(size))]
        while len(places) < size:
            step = generator.choice([p for p in range(size) if p not in places]) ^ places[0]
            places += [place ^ step for place in places]
        moved = (np.array(labels)[places] * generator.integers(1, k) + k // 2) % k - k // 2
        # Conditional shifts flip the pivots, so few are better. Real gates need the top qubit.
        pivots = eigenbasis.Eigenbasis(None, moved.tolist()).pivots
        if len(pivots) <= 2 if size <= 8 else pivots == [size.bit_length() - 2]:
            return moved.tolist()


def search(k, free, num_fits, generator):
    """Try to shorten the stored circuit for k."""
    key, width = f"{k} free" if free else str(k), digit_width(k)
    stored = json.loads(PATH.read_text()).get(key)
    if stored:
        base, length = stored["labels"], len(stored["pairs"])
    else:
        half = list(range(1, 1 << width, 2)) if free else sparse_labels(k, generator)
        base = half + [-label for label in half]
        length = {2: 4, 3: 14, 4: 52, 5: 170}[width]
    step = max(length // 12, 1)
    for _ in range(num_fits):
        labels = relabel(base, k, generator)
        circuit, free_angles = random_circuit(k, length - step, generator)
        if circuit.centre is None:
            error = conjugation_error(k, labels, k if free else 1 << width)
        else:
            error = row_error(k, labels, circuit.centre)
        if not fit(circuit, free_angles, error):
            step = max(step * 2 // 3, 1)
            continue
        length = len(circuit.pairs)
        entries = json.loads(PATH.read_text())
        entries[key] = {"labels": labels, "axes": circuit.axes, "pairs": circuit.pairs}
        entries[key]["angles"] = circuit.angles
        lines = (f'"{name}": {json.dumps(entries[name])}' for name in sorted(entries))
        temporary = PATH.with_suffix(".tmp")
        temporary.write_text("{\n" + ",\n".join(lines) + "\n}\n")
        temporary.replace(PATH)
    print(f"{key}: {length} CZ, {len(spectrum_of(base, k))} terms", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("primes", type=int, nargs="+", help="odd primes up to 31")
    parser.add_argument("--fits", type=int, default=20, help="circuits tried for each prime")
    parser.add_argument("--free", action="store_true", help="unused codes are don't-cares")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for prime in arguments.primes:
        search(prime, arguments.free, arguments.fits, np.random.default_rng(arguments.seed))
