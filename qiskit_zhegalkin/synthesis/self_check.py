"""No circuit is returned before a simulation has shown that it is its function.

The simulation reads the finished gates and the function, and nothing that the search worked out.
It runs every state where that costs little beside reading the gates, and a sample beyond.
"""

from __future__ import annotations

import random
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from qiskit import QuantumCircuit

from ..algebra.bits import variable_column
from ..algebra.limits import LimitError
from ..simulation.claim import Claim
from ..simulation.clusters import MAX_WORK
from ..simulation.comparison import compare
from ..simulation.kickback import SIGNS, OutputBasis, View, all_turned, as_turned, checked_basis
from ..simulation.program import Program, read_circuit
from ..simulation.samples import choose_states
from ..simulation.state_sets import Samples, qubit_columns
from .options import Options
from .qudit.eigenbasis import eigenbasis

_ATOL = 1e-6

# Each tuple has an entry for each effort, so that the check stays a small share of the search.
_STATES_PER_GATE = (16, 32, 256, 1024)
"""Every state is run if there are no more than this for each gate."""

_MAX_STATES = (1 << 13, 1 << 14, 1 << 16, 1 << 18)
"""The most states that are run, whatever the number of gates."""

_NUM_SAMPLES = (64, 128, 512, 1024)
"""States that are run where even the inputs alone are too many."""

_MAX_AREA = 1 << 31
"""States times gates. That many bit operations take under a second."""

_MAX_ENTANGLED_AREA = 1 << 22
"""States times gates in the later rounds, where each state may need its own amplitudes."""

_MAX_ROWS = 1 << 12
"""Inputs that are still all run when the first round has failed."""

_FEW_SAMPLES = 16
"""States of the last round, which leaves the most room for amplitudes."""

_WORK_PER_GATE = 40
"""Amplitudes for each gate in the first round. A view that suits the circuit needs next to none."""

_PATH_SHARE = 16
"""A state that is run on its paths counts as this many. Its real cost is two to four times that,
which is worth paying to cover every row of a table."""


class SelfCheckWarning(RuntimeWarning):
    """A circuit that the package built was wrong, or could not be checked."""


def check(circuit: QuantumCircuit, claim: Claim, options: Options) -> bool | None:
    """Tell whether the circuit does what is claimed, or None if that cannot be found out.

    Its qubits are the claim's, the clean ancillas and the dirty ones. Anything but a pass warns.
    """
    program = read_circuit(circuit, circuit.num_qubits)
    own = claim.width + claim.num_controls
    dirty = range(own + options.num_clean_ancillas, circuit.num_qubits)
    size, effort = len(program.operations) + 16, options.effort
    most = min(size * _STATES_PER_GATE[effort], _MAX_STATES[effort], _MAX_AREA // size)
    # A view that keeps much in superposition is dropped early, and is run on fewer states later.
    samples, quick = _NUM_SAMPLES[effort], size * _WORK_PER_GATE
    fewer = max(min(samples, _MAX_ENTANGLED_AREA // size), 2 * _FEW_SAMPLES)
    rounds = [(most, samples, quick), (0, fewer, 20 * quick), (0, _FEW_SAMPLES, MAX_WORK + quick)]
    if (rows := 1 << claim.output_qubits.start + claim.num_controls) <= min(most // 4, _MAX_ROWS):
        rounds.insert(1, (rows, fewer, 5 * quick))  # Before sampling, try each input only once.
    verdict, trouble = None, "is too entangled to check"
    trials = ((sizes, *view) for sizes in rounds for view in _views(program, claim))
    for (listed, sampled, work), view, asks_more in trials:
        with suppress(LimitError):
            share = _PATH_SHARE if view.by_paths else 1
            sets, ones = _states(view, claim, dirty, listed // share, sampled)
            if (finding := compare(view, claim, sets, ones, _ATOL, work)) is None:
                return True
            if asks_more:
                continue
            verdict, trouble = False, f"is wrong for the state {finding.suspects[0]:#x}"
            # Turned outputs take values that a partial claim leaves out.
            if not view.turned or not claim.is_partial:
                break
    warnings.warn(
        f"A circuit built for {claim.function!r} with {options} {trouble}, so another is used if "
        "there is one. This is a bug in qiskit-zhegalkin: please report it, with the function.",
        SelfCheckWarning,
        stacklevel=2,
    )
    return verdict


@cache
def output_basis(k: int, used_codes_only: bool) -> OutputBasis:
    """Return |±⟩ for bits, and for other digits the eigenvectors that synthesis works in."""
    if k == 2:
        return SIGNS
    return checked_basis(*eigenbasis(k, free=used_codes_only), k, used_codes_only)


def _views(program: Program, claim: Claim) -> Iterator[tuple[View, bool]]:
    """Yield ways to see the program, those that keep most qubits classical first.

    Each comes with whether it asks more than the claim does, so that only a pass means anything.
    """
    if claim.is_phase or claim.any_phase or claim.in_place:
        yield View(program), False
    else:
        basis = output_basis(claim.k, claim.used_codes_only)
        view = as_turned(program, claim, basis)
        is_whole = len(view.turned) == len(claim.output_digits)
        if view.turned and (is_whole or claim.is_partial):
            yield view, False
        # Where some outputs are plainly turned, the others mostly are too, after a few gates.
        for turns_all in (True, False) if view.turned else (False, True):
            if not turns_all:
                yield View(program), False
            elif not is_whole:
                # Most circuits that were promised clean outputs are right for any.
                yield all_turned(program, claim, basis), claim.is_partial
    yield View(program, by_paths=True), False


def _states(
    view: View, claim: Claim, dirty: range, most: int, num_samples: int
) -> tuple[Samples, list[int]]:
    """Choose every state if there are at most ``most``, else every input, else a sample."""
    program, rng = view.program, random.Random(0)
    inputs = range(claim.output_qubits.start)
    controls = range(claim.width, claim.width + claim.num_controls)
    digits = enumerate(claim.output_digits)
    outputs = [
        q for j, digit in digits if j in view.turned or not claim.clean_outputs for q in digit
    ]
    free, ones = [*inputs, *controls, *outputs, *dirty], [0] * program.num_wires
    if 1 << len(inputs) + len(controls) <= most:
        listed = min(len(free), most.bit_length() - 1)
        count = 1 << listed
        for j, wire in enumerate(free):
            ones[wire] = variable_column(j, listed) if j < listed else rng.getrandbits(count) & ~1
        others = free[listed:]
    else:
        states = choose_states(program, claim, num_samples, 0)
        count, others = len(states), [*outputs, *dirty]
        ones[: len(inputs)] = qubit_columns(states, claim.width)[: len(inputs)]
        for wire in others:
            ones[wire] = rng.getrandbits(count) & ~1
        for wire in controls:  # Each is off in a few states, and in none of the first half.
            off = (
                count // 2 + rng.randrange(count // 2) for _ in range(count // 4 // len(controls))
            )
            ones[wire] = (1 << count) - 1 - sum({1 << state for state in off})
    if others:
        # A wrong value in one row shows with only one of an output's values, so run both.
        ones = [column | column << count for column in ones]
        for wire in others:
            ones[wire] ^= (1 << count) - 1 << count
        count *= 2
    sets = Samples.for_measurements(count, program.num_measurements, 0)
    return sets, [sets.repeated(column) for column in ones]
