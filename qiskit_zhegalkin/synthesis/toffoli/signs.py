"""Apply the sign (−1)^formula exactly, borrowing qubits in any state."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from ...algebra.bits import set_bits
from ..gate_list import Op
from .flags import Clean
from .formula import Formula, Kind, parity, product, total
from .recipes import Recipe, cheapest, commutator, fixed, in_turn, within
from .rotations import positive, rotation_ladder
from .toggles import MAX_FACTORS, Toggles, splits

MINUS_ONE = [Op(name, (0,)) for name in "xzxz"]
"""A global phase of −1 in gates, which OpenQASM keeps."""

_LONE_MCX_COST = 130  # CX gates a control, about, for Qiskit's wide MCX with no spare qubit


class Signs:
    """Composes the sign of one formula at a time."""

    def __init__(self, toggles: Toggles) -> None:
        self._toggles = toggles
        self._prices = toggles.prices
        self._splits: dict[tuple[int, int], tuple[float, int]] = {}
        self._ladders: dict[int, float] = {}

    def recipe(self, formula: Formula, spare: Sequence[int], clean: Sequence[Clean] = ()) -> Recipe:
        """Compose (−1)^formula. ``spare`` qubits are outside its support, as are ``clean`` ones.

        Large factors are computed first, one by one, for as long as that pays: onto a qubit that
        the factor adds and nothing else reads, or onto a clean one.
        """
        if formula.negated:
            return in_turn([fixed(MINUS_ONE), self.recipe(~formula, spare, clean)])
        if formula.kind is Kind.PARITY:
            return fixed([Op("z", (qubit,)) for qubit in set_bits(formula.support)])
        if formula.kind is not Kind.AND:
            return in_turn([self.recipe(part, spare, clean) for part in formula.branches()])
        direct = self._product(formula, spare)
        for index in reversed(range(len(formula.parts))):
            if formula.parts[index].is_literal:
                break
            if hosted := self._hosted(formula, index, spare, clean):
                return cheapest((direct, hosted))
        return direct

    def _hosted(
        self, formula: Formula, index: int, spare: Sequence[int], clean: Sequence[Clean]
    ) -> Recipe | None:
        factor = formula.parts[index]
        others = product(formula.parts[:index] + formula.parts[index + 1 :])
        if private := _added_qubits(factor) & ~others.support:
            value = parity(private & -private)
            addend = total((factor, value))
        elif clean and factor.parts:
            value = parity(1 << clean[0].qubit, negated=bool(clean[0].value))
            addend, clean = factor, clean[1:]
        else:
            return None
        host = value.support.bit_length() - 1
        clean = clean[: sum(bool(part.parts) for part in others.factors())]
        reserved = {host, *(entry.qubit for entry in clean)}
        lent = [qubit for qubit in spare if qubit not in reserved]
        rest = product((others, value))
        spare = sorted({*spare, *set_bits(factor.support)} - {*set_bits(rest.support)})
        return within(self._toggles.recipe(addend, host, lent), self.recipe(rest, spare, clean))

    def _product(self, formula: Formula, spare: Sequence[int]) -> Recipe:
        parts = formula.parts
        if len(parts) == 2 and not parts[1].parts and not parts[0].parts:
            return self._bilinear(*parts)
        recipes: list[Recipe] = []
        if formula.is_cube:
            recipes += self._cube(parts, spare)
        if spare and len(parts) <= MAX_FACTORS:
            cost, index = self._best_split(formula, min(len(spare) - 1, 10))
            recipes.append(Recipe(cost, partial(self._commute, formula, index, spare[:11])))
        return cheapest(recipes)

    def _bilinear(self, first: Formula, second: Formula) -> Recipe:
        ops = [
            Op("cz", (a, b)) if a != b else Op("z", (a,))
            for a in set_bits(first.support)
            for b in set_bits(second.support)
        ]
        linear = first.support * second.negated ^ second.support * first.negated
        rest = self.recipe(parity(linear, first.negated and second.negated), ())
        return in_turn([fixed(ops, len(ops) * self._prices.cx), rest])

    def _cube(self, literals: Sequence[Formula], spare: Sequence[int]) -> Iterator[Recipe]:
        """Yield the recipes that only a product of literals has."""
        cx, t, fine = self._prices
        count = len(literals)
        gate = [Op("mcz", tuple(part.support.bit_length() - 1 for part in literals))]
        if count == 3:
            yield within(positive(literals), fixed(gate, 6 * cx + 7 * t))
        elif count <= MAX_FACTORS and (not spare or count == 4):
            if count not in self._ladders:
                self._ladders[count] = rotation_ladder(literals, self._toggles).cost
            yield Recipe(
                self._ladders[count], lambda: rotation_ladder(literals, self._toggles).build()
            )
        elif count > MAX_FACTORS and not spare:
            cost = _LONE_MCX_COST * count * (cx + t) + 2 * count * fine
            yield within(positive(literals), fixed(gate, cost))
        elif count > MAX_FACTORS and len(spare) >= count - 3:
            gate.append(Op("borrow", (spare[count - 4],)))
            yield within(positive(literals), fixed(gate, (8 * count - 20) * cx + 8 * count * t))

    def _best_split(self, formula: Formula, spare: int) -> tuple[float, int]:
        key, cost = (formula.shape, spare), self._toggles.cost
        if key not in self._splits:
            self._splits[key] = min(
                (2 * (cost(first, lent) + cost(second, spare - lent, True)), index)
                for index, (first, second, lent) in enumerate(splits(formula, spare))
            )
        return self._splits[key]

    def _commute(self, formula: Formula, index: int, spare: Sequence[int]) -> list[Op]:
        """X^f Z^g X^f Z^g is (−1)^(f·g) on any qubit, and each toggle meets its inverse."""
        pivot, *rest = spare
        first, second, lent = list(splits(formula, len(rest)))[index]
        return commutator(
            self._toggles.build(first, pivot, rest[:lent], "x", "z"),
            self._toggles.build(second, pivot, rest[lent:], "z"),
        )


def _added_qubits(formula: Formula) -> int:
    """Return the mask of the qubits that a formula reads only to add them to the rest."""
    if formula.kind is Kind.PARITY:
        return formula.support
    if formula.kind is not Kind.XOR or formula.parts[-1].parts:
        return 0
    mask = formula.parts[-1].support
    for part in formula.parts[:-1]:
        mask &= ~part.support
    return mask
