"""Clifford rotations are moved only onto parities that do the same work."""

import random

import pytest

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.synthesis.parity.decoding import Decoder, NoMatchError
from qiskit_zhegalkin.synthesis.parity.networks import emitter
from qiskit_zhegalkin.synthesis.parity.networks.search import shortest_network
from qiskit_zhegalkin.synthesis.parity.plan import Plan, Toffoli
from qiskit_zhegalkin.synthesis.toffoli.recipes import cheapest, fixed, in_turn
from tests.synthesis.plans import assert_carries_out


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("nested", [False, True])
def test_a_short_list_of_pairs_loses_no_rotation(monkeypatch, seed, nested):
    """Deep plans have more pairs than are listed. A short list does the same to a small plan."""
    monkeypatch.setattr(emitter, "_MAX_DECODED_PAIRS", 1)
    rng = random.Random(seed)
    plan = Plan({parity: rng.choice([0.25, -0.25]) for parity in rng.sample(range(1, 64), 7)})
    if nested:
        plan = Plan({}, [(Toffoli(1, 2, 4), plan)])
    _, network = shortest_network([plan], 6, 30_000_000, seed)
    assert_carries_out(network, plan, 6, 6)


def test_no_match_is_not_the_empty_match():
    decoder = Decoder(1, [0b01])
    assert decoder.solve([0b01, 0b10, 0b11]) == []
    with pytest.raises(NoMatchError):
        decoder.solve([0b10])


def test_no_recipe_is_not_the_empty_circuit():
    with pytest.raises(LimitError):
        in_turn([fixed([]), cheapest([])]).build()
