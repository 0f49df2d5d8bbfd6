import numpy as np
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator

from qiskit_zhegalkin.synthesis.cost_layer import synthesize
from qiskit_zhegalkin.synthesis.options import Options


def test_a_symbolic_layer_is_exact_with_its_global_phase():
    terms = {0: 0.3, 1: -1.0, 6: 0.5, 7: 2.0}
    circuit = synthesize(terms, 3, Parameter("γ"), Options()).assign_parameters([0.7])
    values = [sum(w * (-1) ** (p & x).bit_count() for p, w in terms.items()) for x in range(8)]
    assert np.allclose(Operator(circuit).data, np.diag(np.exp(-0.7j * np.array(values))))
