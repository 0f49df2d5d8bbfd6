"""The first write to an output that is known to be 0.

Between the H gates such an output is |+⟩, which Rz(π) takes to −i|−⟩. So a controlled rotation
does the work of a controlled Z, with no spare qubit, and a one-qubit gate mends the phase.
"""

from __future__ import annotations

import math
from itertools import islice

from ...algebra.bits import mask_of, set_bits
from ..gate_list import Op, turn
from .blocks import Blocks, Composer, fits_formula
from .common_factors import Terms, common_symbols, literal
from .flags import fold, freed
from .formula import product
from .recipes import IMPOSSIBLE, Recipe, cheapest, fixed, in_turn, within
from .rotations import around, loose_rotation, positive, rotation

_LONG_CUBE = 10  # literals from which flags can pay


def write_first(blocks: Blocks, outputs: int, composer: Composer) -> list[Recipe]:
    """Order the recipes so that each of ``outputs`` starts with the block that gains most by it."""
    firsts, recipes = [], dict(blocks)
    for output in set_bits(outputs):
        gain, chosen, first = 0.0, None, IMPOSSIBLE
        for terms, recipe in recipes.items():
            if common_symbols(terms) & literal(output):
                written = write(terms, output, composer)
                if recipe.cost - written.cost > gain:
                    gain, chosen, first = recipe.cost - written.cost, terms, written
        if chosen:
            firsts.append(first)
            del recipes[chosen]
    return firsts + list(recipes.values())


def write(terms: Terms, output: int, composer: Composer) -> Recipe:
    """Compose the sign of terms that all have the literal ``output``, which is still |+⟩."""
    if not fits_formula(terms):
        return IMPOSSIBLE
    terms = frozenset(term ^ literal(output) for term in terms)
    formula, toggles = composer.factoring.formula(terms), composer.toggles
    if len(terms) == 1 and formula.size == 2:
        plain = product(~part if part.negated else part for part in formula.parts)
        # Turning the other way makes the junk +X, which leaves |+⟩ as it is.
        ops = [op._replace(angle=-op.angle) for op in toggles.build(plain, output, (), "z", "x")]
        return within(positive(formula.parts), fixed(ops, toggles.cost(plain, 0)))
    spare = composer.spare(formula.support | 1 << output)
    recipes = [rotation(formula, output, math.pi, spare, toggles)]
    if len(terms) == 1 and formula.size >= _LONG_CUBE:
        recipes.append(_long_rotation(max(terms), output, composer))
    hadamard = Op("h", (output,))
    return in_turn([cheapest(recipes), fixed([hadamard, turn("z", output, math.pi / 2), hadamard])])


def _long_rotation(term: int, output: int, composer: Composer) -> Recipe:
    """Toggle the output by two literals. The rest matters only where they hold, so may use them."""
    factoring, toggles = composer.factoring, composer.toggles
    places = list(islice(set_bits(term), 2))
    taken = mask_of(places)
    flags, rest, _ = fold(term ^ taken, tuple(freed(taken, 0)), 2, factoring, toggles)
    half = loose_rotation(factoring.formula(frozenset([rest])), output, math.pi / 2, (), toggles)
    return around(within(flags, half), toggles.recipe(product(map(factoring.leaf, places)), output))
