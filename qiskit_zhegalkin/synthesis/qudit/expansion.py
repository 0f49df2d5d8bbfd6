"""Ways to write the outputs of a function as spectra on its input qubits."""

from __future__ import annotations

from dataclasses import dataclass, field

import rustworkx

from ...algebra.limits import check_limit
from ...algebra.polynomial import ZhegalkinPolynomial
from ...algebra.qudit_function import QuditFunction
from ...algebra.radix import digit_width
from ...algebra.terms import Monomial, collect
from .builder import MAX_ROTATIONS
from .products import as_one_power
from .spectrum import (
    Spectrum,
    digit_qubits,
    monomial_size,
    monomial_spectrum,
    place,
    table_spectrum,
)

MAX_TABLE_QUBITS = 18
"""Input qubits of a function, or of a part of one, that is expanded from its table."""

_WIDE_TERM_COST = 40  # about the two-qubit gates, for each qubit, to apply a term as a product


@dataclass(frozen=True)
class Expansion:
    """A function as spectra, and terms that are left to be applied as products.

    Attributes:
        spectra: One for each output.
        guarded: The inputs whose unused codes the spectra already send to 0.
        wide_terms: Output, monomial and coefficient of each term whose spectrum is too long.
    """

    spectra: list[Spectrum]
    guarded: frozenset[int] = frozenset()
    wide_terms: list[tuple[int, Monomial, int]] = field(default_factory=list)


def table_qubits(function: QuditFunction) -> int:
    """Count the qubits of the inputs that the function depends on."""
    return function.support().bit_count() * digit_width(function.k)


def from_table(function: QuditFunction, *, free: bool) -> Expansion:
    """Expand the table over the inputs that matter. If ``free``, ignore their unused codes."""
    advice = "The method 'anf' needs no table."
    check_limit("input qubits for 'spectral'", table_qubits(function), MAX_TABLE_QUBITS, advice)
    small, variables = function.compact()
    table, qubits = small.table(), digit_qubits(variables, function.k)
    spectra = [place(table_spectrum(table, j, free=free), qubits) for j in range(table.num_outputs)]
    return Expansion(spectra, frozenset(() if free else variables))


def from_terms(function: QuditFunction, *, phase: bool, separate: bool) -> Expansion:
    """Expand the polynomials term by term.

    With ``separate``, terms linked by their variables are expanded together from their table,
    where that is shorter.
    """
    k, width = function.k, digit_width(function.k)
    spectra, wide_terms, total = [], [], 0
    for output, polynomial in enumerate(function.polynomials()):
        pairs: list[tuple[int, int]] = []
        for terms in _linked_terms(polynomial) if separate else [polynomial.terms()]:
            sizes = {monomial: monomial_size(monomial, k) for monomial in terms}
            variables = {variable for monomial in terms for variable, _ in monomial}
            wide = {
                monomial
                for monomial, size in sizes.items()
                if size > _WIDE_TERM_COST * width * max(len(monomial), 4)
                and (not phase or as_one_power(monomial, k))
            }
            size = sum(
                _WIDE_TERM_COST * width * function.num_inputs if monomial in wide else size
                for monomial, size in sizes.items()
            )
            if separate and len(terms) > 1 and len(variables) * width <= MAX_TABLE_QUBITS:
                part = QuditFunction.from_polynomials([ZhegalkinPolynomial.from_terms(terms, k=k)])
                spectrum = from_table(part, free=True).spectra[0]
                if len(spectrum) <= size:
                    pairs += spectrum.items()
                    continue
            total += size
            check_limit("rotations", total, MAX_ROTATIONS, "Use fewer terms, or narrower ones.")
            for monomial, coefficient in terms.items():
                if monomial in wide:
                    wide_terms.append((output, monomial, coefficient))
                else:
                    pairs += monomial_spectrum(monomial, coefficient, k).items()
        spectra.append(collect(pairs, k))
    return Expansion(spectra, wide_terms=wide_terms)


def _linked_terms(polynomial: ZhegalkinPolynomial) -> list[dict[Monomial, int]]:
    """Split a polynomial into sums that share no variable."""
    terms = polynomial.terms()
    graph: rustworkx.PyGraph = rustworkx.PyGraph(multigraph=False)
    graph.add_nodes_from(range(polynomial.num_inputs))
    graph.add_edges_from_no_data([(m[0][0], variable) for m in terms for variable, _ in m[1:]])
    leader = {j: min(part) for part in rustworkx.connected_components(graph) for j in part}
    parts: dict[int, dict[Monomial, int]] = {}
    for monomial, coefficient in terms.items():
        parts.setdefault(leader[monomial[0][0]] if monomial else -1, {})[monomial] = coefficient
    return list(parts.values())
