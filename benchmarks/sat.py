"""Time the SAT solver, and ``verify(check="sat")``, on problems of which most are rich in XORs."""

import random
import time

from qiskit import transpile

from qiskit_zhegalkin import BooleanOracle, verify
from qiskit_zhegalkin.logic.xag.function import GraphFunction
from qiskit_zhegalkin.logic.xag.graph import Graph
from qiskit_zhegalkin.logic.xag.sat import Solver


def shuffled(items, seed):
    return random.Random(seed).sample(items, len(items))


def two_parities(size, *, of_products=False):
    """The same terms added up in two orders differ."""
    graph = Graph(size)
    terms = graph.inputs
    if of_products:
        terms = list(map(graph.and_, terms, shuffled(terms, 0)))
    return graph, graph.xor(graph.parity(terms), graph.parity(shuffled(terms, 1)))


def linear_system(size, num_equations, *, order=0):
    """Random equations mod 2 all hold. The ``order`` changes the gates, but not the function."""
    rng, graph = random.Random(size), Graph(size)
    rows = [[x for x in graph.inputs if rng.getrandbits(1)] for _ in range(num_equations)]
    return graph, graph.all(graph.parity(shuffled(row, order)) ^ rng.getrandbits(1) for row in rows)


def two_bases(size):
    """One set of equations holds, and another that has the same solutions does not."""
    rng, graph = random.Random(0), Graph(size)
    rows = [rng.getrandbits(size) for _ in range(size - 4)]
    others = [row ^ rng.choice([0, *rows[:j]]) for j, row in enumerate(rows)]
    first, second = (
        graph.all(
            graph.parity(x for j, x in enumerate(graph.inputs) if row >> j & 1) ^ 1 for row in each
        )
        for each in (rows, others)
    )
    return graph, graph.xor(first, second)


def chosen_system(size):
    """The last input says which of two sets of equations must hold."""
    rng, graph = random.Random(0), Graph(size + 1)
    *bits, choice = graph.inputs
    first, second = (
        graph.all(graph.parity(rng.sample(bits, size // 2 - j % 2)) for j in range(size - 4))
        for _ in range(2)
    )
    return graph, graph.mux(choice, first, second)


def syndrome(size, num_errors):
    """Some word of few ones has the same random parities as a given one."""
    rng = random.Random(0)
    word = sum(1 << j for j in rng.sample(range(size), num_errors))
    masks = [rng.getrandbits(size) for _ in range(size // 2)]
    checks = [f"(a & {m}).bit_count() % 2 == {(word & m).bit_count() % 2}" for m in masks]
    return stated(" and ".join([*checks, f"a.bit_count() <= {num_errors}"]), size)


def crc(graph, bits):
    state = [0] * 32
    for bit in bits:
        back = graph.xor(state[0], bit)
        state = [
            graph.xor(signal, back * (0xEDB88320 >> j & 1))
            for j, signal in enumerate([*state[1:], 0])
        ]
    return state


def crc_preimage(size):
    graph = Graph(size)
    return graph, graph.all(s ^ 0xC0FFEE42 >> j & 1 for j, s in enumerate(crc(graph, graph.inputs)))


def crc_is_not_linear(size):
    graph = Graph(2 * size)
    a, b = graph.inputs[:size], graph.inputs[size:]
    sums = map(graph.xor, crc(graph, a), crc(graph, b))
    return graph, graph.any(map(graph.xor, sums, crc(graph, map(graph.xor, a, b))))


def stated(text, size):
    graph = BooleanOracle.from_expression(text, registers={"a": size, "b": size}).function.graph
    return graph, graph.outputs[0]


def three_sat(size):
    rng, graph = random.Random(2), Graph(size)
    clauses = [
        [x ^ rng.getrandbits(1) for x in rng.sample(graph.inputs, 3)]
        for _ in range(size * 43 // 10)
    ]
    return graph, graph.all(map(graph.any, clauses))


QUESTIONS = {
    "two parities of 40 bits": lambda: two_parities(40),
    "two parities of 200 bits": lambda: two_parities(200),
    "two sums of 100 products": lambda: two_parities(100, of_products=True),
    "30 equations in 32 bits": lambda: linear_system(32, 30),
    "60 equations in 64 bits": lambda: linear_system(64, 60),
    "80 equations in 64 bits": lambda: linear_system(64, 80),
    "two bases of 36 equations": lambda: two_bases(40),
    "one of two systems, by a bit": lambda: chosen_system(48),
    "4 errors in 40 bits": lambda: syndrome(40, 4),
    "5 errors in 56 bits": lambda: syndrome(56, 5),
    "preimage of CRC-32, 64 bits": lambda: crc_preimage(64),
    "CRC-32 is linear, 48 bits": lambda: crc_is_not_linear(48),
    "a + b by XOR and AND, 64 bits": lambda: stated("a + b != (a ^ b) + 2 * (a & b)", 64),
    "(a + b) - b, 64 bits": lambda: stated("(a + b) - b != a", 64),
    "bit counts, 16 bits": lambda: stated(
        "(a ^ b).bit_count() % 2 != (a.bit_count() + b.bit_count()) % 2", 16
    ),
    "factors, 16 bits": lambda: stated("a * b == 65_521 * 40_009", 16),
    "distributivity, 6 bits": lambda: stated("a * (b + 1) != a * b + a", 6),
    "3-SAT of 180 bits": lambda: three_sat(180),
}


def oracle_of(graph, signal):
    graph.outputs = [signal]
    return BooleanOracle(GraphFunction(graph))


def proofs():
    """Yield a name, an oracle, and an oracle whose circuit it is compared with."""
    first, second = (oracle_of(*linear_system(40, 36, order=order)) for order in (0, 1))
    yield "36 equations, in another order", first, second
    yield "36 equations against 35", first, oracle_of(*linear_system(40, 35))
    yield "CRC-32 of 48 bits", oracle_of(*crc_preimage(48)), oracle_of(*crc_preimage(48))
    for name, size, *texts in [
        ("a + b by XOR and AND", 32, "a + b", "(a ^ b) + 2 * (a & b)"),
        ("Gray codes compared", 24, "a ^ a >> 1 == b ^ b >> 1", "a == b"),
        (
            "Hamming distance",
            16,
            "(a ^ b).bit_count() < 3",
            "(a | b).bit_count() < 3 + (a & b).bit_count()",
        ),
        ("one wrong row", 24, "a < b", "a < b or a ^ b == a ^ a >> 1 ^ 0xABCDE == 0"),
    ]:
        registers = {"a": size, "b": size}
        yield name, *(BooleanOracle.from_expression(text, registers=registers) for text in texts)


def report(name, answer):
    start = time.process_time()
    try:
        result = answer()
    except ValueError:
        result = "UNDECIDED"
    print(f"{name:34} {result:10} {time.process_time() - start:6.2f} s", flush=True)


def ask_solver():
    for name, make in QUESTIONS.items():
        graph, signal = make()
        report(name, lambda: "never" if Solver(graph).find([signal]) is None else "found")  # noqa: B023


def ask_verify():
    for name, oracle, other in proofs():
        circuit = other.synthesize("xag", num_ancillas=500, optimization_level=0)
        circuit = transpile(
            circuit, basis_gates=["cx", "u"], qubits_initially_zero=False, optimization_level=0
        )
        report(name, lambda: "exact" if verify(oracle, circuit, check="sat") else "wrong")  # noqa: B023


if __name__ == "__main__":
    ask_solver()
    ask_verify()
