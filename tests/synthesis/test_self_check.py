import math
import random

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import quantum_volume
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from qiskit_zhegalkin import BooleanOracle, QuditOracle, generate_oracle_pass_manager, verify
from qiskit_zhegalkin.library.building import oracle_claim
from qiskit_zhegalkin.synthesis import chooser, relative_phase, rungs
from qiskit_zhegalkin.synthesis.choosing.metrics import Metric
from qiskit_zhegalkin.synthesis.choosing.pipeline import Strategy, choose
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.parity.network import Network
from qiskit_zhegalkin.synthesis.qudit import fourier, methods
from qiskit_zhegalkin.synthesis.self_check import SelfCheckWarning, check
from qiskit_zhegalkin.transpiler.device import shaped

ADDER = BooleanOracle.from_function(int.bit_count, 3, 2)
AND = BooleanOracle.from_truth_table("0001")


@pytest.fixture
def fresh_caches():
    """Keep good circuits from hiding a planted fault, and bad ones from reaching other tests."""
    members = [
        m
        for module in (chooser, rungs, relative_phase, methods, shaped)
        for m in vars(module).values()
    ]
    caches = [member for member in members if hasattr(member, "cache_clear")]
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


@pytest.fixture
def faulty_networks(monkeypatch, fresh_caches):
    """Every parity network loses its last rotation."""
    append_to = Network.append_to

    def spoiled(self, circuit, positions):
        append_to(self, circuit, positions)
        for index in [i for i, gate in enumerate(circuit.data) if gate.name == "rz"][-1:]:
            del circuit.data[index]

    monkeypatch.setattr(Network, "append_to", spoiled)


def caught():
    return pytest.warns(SelfCheckWarning, match="is wrong for the state.*please report it")


def test_the_warning_is_an_error_in_tests():
    with pytest.raises(SelfCheckWarning):
        check(QuantumCircuit(3), oracle_claim(AND, False), Options())


@pytest.mark.parametrize("method", ["auto", "spectral"])
def test_synthesize_falls_back_on_the_next_circuit(faulty_networks, method):
    with caught():
        circuit = ADDER.synthesize(method, optimization_level=0)
    assert Operator(circuit) == Operator(ADDER)


def test_the_plugin_and_the_pass_manager_fall_back(faulty_networks):
    circuit = QuantumCircuit(5).compose(ADDER)
    backend = GenericBackendV2(7, coupling_map=CouplingMap.from_line(7), seed=1)
    options = {"optimization_level": 1, "qubits_initially_zero": False, "seed_transpiler": 1}
    with caught():
        assert verify(ADDER, transpile(circuit, backend, **options))
    with caught():
        assert verify(ADDER, generate_oracle_pass_manager(backend, **options).run(circuit))


def test_a_qudit_oracle_falls_back(monkeypatch, fresh_caches):
    apply = fourier.apply_expansion

    def spoiled(builder, *arguments, **options):
        apply(builder, *arguments, **options)
        builder.circuit.cp(0.01, 0, 1)

    monkeypatch.setattr(fourier, "apply_expansion", spoiled)
    oracle = QuditOracle.from_truth_table([1, 2, 2], k=3)
    with caught():
        circuit = oracle.synthesize(optimization_level=0)
    assert Operator(circuit) == Operator(oracle)


def test_a_wrong_relative_phase_circuit_is_not_offered(monkeypatch, fresh_caches):
    monkeypatch.setattr(relative_phase, "_flip", lambda circuit, _, target: circuit.cx(0, target))
    with caught():
        assert relative_phase.synthesize(AND.function, Options(effort=0), 3) is None


WIDE = BooleanOracle.from_marked_states([random.Random(1).getrandbits(40)], num_inputs=40)
ONE_ROW = BooleanOracle.from_function(lambda x: x == 40000, 17)
PRODUCT = QuditOracle.from_polynomial("*".join(f"x{j}" for j in range(9)), k=3)


@pytest.mark.parametrize(
    ("oracle", "options"),
    [
        (ADDER, {}),
        (ADDER, {"clean_outputs": True}),
        (ADDER, {"metric": "t"}),
        (WIDE, {"num_ancillas": 40}),
        (WIDE.to_phase_oracle(), {"num_ancillas": 1}),
        (ONE_ROW, {"num_ancillas": 3}),
        (PRODUCT, {}),
        (QuditOracle.from_polynomial("x0*x1", k=5, unused_codes="free"), {}),
    ],
)
@pytest.mark.filterwarnings("ignore::qiskit_zhegalkin.synthesis.self_check.SelfCheckWarning")
def test_a_dropped_gate_is_caught(oracle, options):
    circuit = oracle.synthesize(optimization_level=0, **options)
    is_clean = options.get("clean_outputs", False)
    settings = Options(num_clean_ancillas=options.get("num_ancillas", 0), effort=0)
    for index in (0, len(circuit) // 3, len(circuit) // 2, len(circuit) - 1):
        spoiled = circuit.copy()
        del spoiled.data[index]
        assert not check(spoiled, oracle_claim(oracle, is_clean), settings), index


def test_a_dirty_ancilla_must_work_from_any_value():
    circuit = QuantumCircuit(4)
    circuit.ccx(0, 1, 3)
    circuit.cx(3, 2)
    circuit.ccx(0, 1, 3)
    assert check(circuit, oracle_claim(AND, False), Options(num_clean_ancillas=1))
    with caught():
        assert check(circuit, oracle_claim(AND, False), Options(num_dirty_ancillas=1)) is False


def first_exact(circuits, claim, options):
    strategies = [Strategy(str(i), lambda _, c=c: c) for i, c in enumerate(circuits)]
    tied = Metric("nothing", lambda circuit: 1)
    return choose("a circuit", strategies, tied, lambda circuit: check(circuit, claim, options))


def test_no_wrong_circuit_is_returned_even_as_the_last():
    circuit = QuantumCircuit(3, global_phase=math.pi)
    circuit.ccx(0, 1, 2)
    with caught(), pytest.raises(RuntimeError, match="Every circuit"):
        first_exact([circuit], oracle_claim(AND, False), Options())


def test_a_circuit_that_cannot_be_checked_gives_way():
    oracle = BooleanOracle.from_polynomial("x29").to_phase_oracle()
    circuits = [quantum_volume(30, 8, seed=1), oracle.definition]
    with pytest.warns(SelfCheckWarning, match="too entangled to check"):
        assert first_exact(circuits, oracle_claim(oracle, False), Options()) is circuits[1]
