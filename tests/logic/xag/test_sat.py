import random
import signal
import subprocess
import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import sat as problems
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.logic.xag import sat
from qiskit_zhegalkin.logic.xag.elimination import eliminate
from qiskit_zhegalkin.logic.xag.graph import Graph


def holds(graph, signals, x):
    values = graph.node_values([x >> j & 1 for j in range(graph.num_inputs)], 1)
    return all(values[each >> 1] ^ each & 1 for each in signals)


def random_question(seed):
    rng, graph = random.Random(seed), Graph(5)
    signals = [0, *graph.inputs]
    for _ in range(rng.randrange(30)):
        a, b = (rng.choice(signals) ^ rng.getrandbits(1) for _ in range(2))
        signals.append(graph.and_(a, b) if rng.random() < 0.3 else graph.xor(a, b))
    return graph, [rng.choice(signals) ^ rng.getrandbits(1) for _ in range(rng.randint(1, 4))]


@given(st.integers(0, 2**32))
def test_elimination_keeps_exactly_the_solutions(seed):
    graph, signals = random_question(seed)
    if (question := eliminate(graph, signals)) is not None:
        small = question.graph
        found = {question.input_for(x) for x in range(32) if holds(small, small.outputs, x)}
        assert found == {x for x in range(32) if holds(graph, signals, x)}


@pytest.mark.parametrize(
    ("name", "has_solution"),
    [
        ("two parities of 200 bits", False),
        ("two sums of 100 products", False),
        ("60 equations in 64 bits", True),
        ("80 equations in 64 bits", False),
        ("two bases of 36 equations", False),
        ("one of two systems, by a bit", True),
        ("CRC-32 is linear, 48 bits", False),
        ("4 errors in 40 bits", True),
    ],
)
def test_questions_rich_in_xors_are_answered(name, has_solution):
    graph, question = problems.QUESTIONS[name]()
    x = sat.Solver(graph).find([question], max_conflicts=20_000)
    assert holds(graph, [question], x) if has_solution else x is None


def test_a_hard_question_is_refused_and_the_solver_goes_on():
    graph, question = problems.three_sat(300)
    solver = sat.Solver(graph)
    with pytest.raises(LimitError, match="no answer in 600 conflicts"):
        solver.find([question], max_conflicts=600)
    assert solver.find([graph.inputs[7]]) >> 7 & 1


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_interrupts_each_solve():
    """The second time shows that the first left the solver and the signal's handler sound."""
    script = """
import random, signal
from qiskit_zhegalkin.logic.xag import graph, sat
signal.signal(signal.SIGINT, signal.default_int_handler)
rng, g = random.Random(0), graph.Graph(900)
clauses = [g.any(x ^ rng.getrandbits(1) for x in rng.sample(g.inputs, 3)) for _ in range(4200)]
solver = sat.Solver(g)
solver.find([g.or_(g.all(clauses), g.inputs[0])])
for _ in range(2):
    try:
        print("solving", flush=True)
        solver.find(clauses, max_conflicts=10**9)
    except KeyboardInterrupt:
        print("interrupted", flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        try:
            for _ in range(2):
                assert child.stdout.readline() == b"solving\n"
                time.sleep(0.2)
                child.send_signal(signal.SIGINT)
                assert child.stdout.readline() == b"interrupted\n"
            assert child.wait() == 0
        finally:
            child.kill()
