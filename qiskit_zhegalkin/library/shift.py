"""The shift of one digit by a whole or fractional amount."""

from __future__ import annotations

import math
from numbers import Real

import numpy as np
from numpy.typing import DTypeLike, NDArray
from qiskit.circuit import Gate, ParameterExpression

from ..algebra.radix import check_prime, digit_width
from .oracle_matrix import check_matrix_size


class ShiftGate(Gate):
    """The gate |y⟩ → |y + amount mod k⟩, continued to any real amount as exp(−iSθ).

    Here θ = 2π·amount/k, and S is the Hermitian generator with eigenvalues −(k−1)/2 to (k−1)/2.
    For k = 2 the gate is X^amount. The digit is in binary on ⌈log₂ k⌉ qubits, least significant
    first, and unused codes are left alone.

    Args:
        k: The prime number of values of the digit.
        amount: A real number, or a ``Parameter``.
        label: The name in drawings.

    >>> (3 * ShiftGate(3, 0.5).to_matrix()[:3, 0]).real.round().tolist()
    [2.0, 2.0, -1.0]
    """

    def __init__(
        self, k: int, amount: float | ParameterExpression = 1, *, label: str | None = None
    ) -> None:
        self.k = check_prime(k)
        if not isinstance(amount, ParameterExpression):
            if not isinstance(amount, Real) or not math.isfinite(amount):
                raise ValueError(f"A shift's amount is a finite real number, not {amount!r}.")
            amount = float(amount) if amount % 1 else math.floor(amount)
        super().__init__(f"shift_mod{self.k}", digit_width(self.k), [amount], label=label)

    @property
    def amount(self) -> float | ParameterExpression:
        """How far the digit moves."""
        return self.params[0]

    def _define(self) -> None:
        from ..synthesis.qudit.shifts import shift_circuit

        self.definition = shift_circuit(self.k, self.amount)

    def inverse(self, annotated: bool = False) -> ShiftGate:
        """Return the shift back."""
        return ShiftGate(self.k, -self.amount)

    def power(self, exponent: float, annotated: bool = False) -> ShiftGate:
        """Return the shift by ``exponent`` times the amount."""
        return ShiftGate(self.k, exponent * self.amount)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray:
        if copy is False:
            raise ValueError("A shift holds no matrix, so it cannot give one without a copy.")
        k, size = self.k, 1 << self.num_qubits
        check_matrix_size(size, sparse=False)
        amount = float(self.amount) if isinstance(self.amount, ParameterExpression) else self.amount
        amount %= k
        codes = np.arange(k)
        if amount == int(amount):
            column = codes == amount % k
        else:
            frequencies = np.where(codes > k // 2, codes - k, codes)
            column = np.fft.fft(np.exp(2j * np.pi * frequencies * amount / k)) / k
        matrix = np.eye(size, dtype=complex)
        matrix[:k, :k] = column[(codes[:, None] - codes) % k]
        return np.asarray(matrix, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ShiftGate) and self.k == other.k and self._compare_parameters(other)
        )
