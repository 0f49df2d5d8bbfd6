import base64
import json
import zlib

import numpy as np
import pytest

from qiskit_zhegalkin import BooleanOracle, grover_circuit
from qiskit_zhegalkin.algorithms.packed_function import pack_function, unpack_function
from qiskit_zhegalkin.algorithms.record import MAX_METADATA_BYTES, Experiment


@pytest.mark.parametrize(
    "oracle",
    [
        BooleanOracle.from_truth_table("01"),
        BooleanOracle.from_function(lambda x: x % 7 == 3, 9),
        BooleanOracle.from_marked_states(range(0, 1000, 3), num_inputs=10),
        BooleanOracle.from_marked_states([3, 1 << 99], num_inputs=100),
        BooleanOracle.from_polynomial("x0*x70 + x3 + 1"),
        BooleanOracle.from_expression("a + b == 9", registers={"a": 3, "b": 3}),
        BooleanOracle.from_expression("a * b > 77 or a == b", registers={"a": 20, "b": 20}),
    ],
)
def test_functions_survive_json(oracle):
    packed = json.loads(json.dumps(pack_function(oracle.function)))
    assert unpack_function(packed, oracle.num_inputs) == oracle.function


@pytest.mark.parametrize(
    "packed",
    [
        {},
        {"cubes": ["zz"]},
        {"cubes": ["ff:1"]},
        {"cubes": 3},
        {"table": "AAAA"},
        {"graph": base64.b64encode(zlib.compress(b"")).decode()},
        {"graph": base64.b64encode(zlib.compress(bytes(8))).decode()},
        {"graph": base64.b64encode(zlib.compress(np.array([2, 8, 8], "<u4").tobytes())).decode()},
        {"table": base64.b64encode(zlib.compress(bytes(10**6))).decode()},
    ],
)
def test_damaged_functions_are_refused(packed):
    with pytest.raises(ValueError, match="damaged"):
        unpack_function(packed, 3)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ({"version": 99, "anything": "new"}, "received version 99. Upgrade"),
        ({}, "version is None"),
        ("text", "damaged"),
        ({"version": 2, "num_inputs": 3, "input_registers": [["a", [1, 1]]]}, "each of 3 bits"),
        ({"version": 2, "num_inputs": 2, "input_registers": [["a", 1], ["a", 1]]}, "each of 2"),
        ({"version": 1, "algorithm": "shor"}, "algorithm"),
        ({"version": 1, "k": "many"}, "k: "),
        ({"version": 1, "algorithm": "grover"}, "no inputs"),
        ({"version": 1, "num_inputs": 2, "input_names": ["a"]}, "1 names for 2"),
        ({"version": 1, "algorithm": "evaluate", "num_inputs": 1}, "no inputs to evaluate"),
    ],
)
def test_unreadable_records_are_refused(record, message):
    with pytest.raises(ValueError, match=message):
        Experiment.from_metadata({"zhegalkin": record})


def test_a_large_table_is_left_out_with_a_warning():
    table = np.random.default_rng(0).integers(0, 2, 1 << 21, dtype=np.uint8)
    with pytest.warns(UserWarning, match="without its solutions"):
        circuit = grover_circuit(BooleanOracle.from_truth_table(table), iterations=0)
    assert len(json.dumps(circuit.metadata)) < MAX_METADATA_BYTES
    assert Experiment.from_metadata(circuit.metadata).solutions is None


def test_what_cannot_be_left_out_is_refused():
    with pytest.raises(ValueError, match="bytes of job metadata"):
        Experiment(rows=[["0" * 1000, "1"]] * 1000).to_metadata()
