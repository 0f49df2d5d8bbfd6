"""The soak's functions. Each comes with plain Python that says what its values are."""

import math
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from qiskit_zhegalkin import BooleanOracle, PermutationOracle, QuditOracle


class Function(NamedTuple):
    """An oracle, its value in each row, whether it is stated as gates, and rows not to miss."""

    name: str
    oracle: object
    value: Callable[[int], int]
    is_graph: bool = False
    telling: Sequence[int] = ()


def draw_function(rng, max_inputs):
    """Return a function of up to ``max_inputs`` input qubits, and mostly of at least 7."""
    kinds = [structured, random_table, cubes, polynomial, cnf, registers, qudits]
    kinds += [many_outputs, words, permutation]
    return rng.choices(kinds, [7, 2, 2, 2, 2, 3, 3, 3, 3, 2])[0](rng, max_inputs)


def structured(rng, most):
    """A table of a counter, threshold, residue or the like, its inputs moved and negated."""
    n = round(rng.triangular(6.5, most + 0.49, 9))
    half, bound, modulus = n // 2, rng.randint(2, n - 1), rng.choice([3, 5, 6, 7])
    low = (1 << half) - 1
    families = {
        "counter": int.bit_count,
        f"at least {bound}": lambda x: x.bit_count() >= bound,
        f"exactly {bound}": lambda x: x.bit_count() == bound,
        f"multiple of {modulus}": lambda x: x % modulus == 0,
        f"residue mod {modulus}": lambda x: x % modulus,
        "comparator": lambda x: x >> half > x & low,
        "adder": lambda x: (x >> half) + (x & low) & 15,
        "product": lambda x: (x >> half) * (x & low) & 7,
        "multiplexer": lambda x: x >> 3 >> (x & 7) & 1,
    }
    name = rng.choice(list(families))
    rows = [rng.getrandbits(n) * rng.getrandbits(1)]
    for place in rng.sample(range(n), n):
        rows += [row ^ 1 << place for row in rows]
    return _table(name, [int(families[name](row)) for row in rows])


def random_table(rng, most):
    n, m, density = rng.randint(7, min(most, 11)), rng.randint(1, 3), rng.choice([1, 0.3, 0.03])
    return _table("random", [rng.getrandbits(m) * (rng.random() < density) for _ in range(1 << n)])


def many_outputs(rng, most):
    """A look-up table of words, which may be sparse or end in rows of zeros."""
    n, m = rng.randint(5, min(most, 9)), rng.choice([4, 5, 6, 8, 10, 16])
    size = rng.choice([1 << n, 1 << n, rng.randint(1 << n - 1, 1 << n)])
    density = rng.choice([1, 1, 1, 0.1])
    values = [rng.getrandbits(m) * (row < size and rng.random() < density) for row in range(1 << n)]
    return _table(f"look-up of {size} rows", values)


def permutation(rng, most):
    n = rng.randint(3, 6)
    if rng.getrandbits(1):
        name, images = "random permutation", rng.sample(range(1 << n), 1 << n)
    else:
        modulus = rng.randint((1 << n - 1) + 1, 1 << n)
        factor = rng.choice([a for a in range(2, modulus) if math.gcd(a, modulus) == 1])
        name = f"{factor} * x % {modulus}"
        images = [factor * x % modulus if x < modulus else x for x in range(1 << n)]
    return Function(name, PermutationOracle.from_truth_table(images), images.__getitem__)


def _table(name, values):
    oracle = BooleanOracle.from_truth_table(values, num_outputs=max(values).bit_length() or 1)
    return Function(name, oracle, values.__getitem__)


def cubes(rng, most):
    n = rng.randint(7, most)
    states = sorted({rng.getrandbits(n) for _ in range(rng.randint(1, 6))})
    oracle = BooleanOracle.from_marked_states(states, num_inputs=n)
    return Function("marked states", oracle, lambda x: int(x in states), telling=states)


def polynomial(rng, most):
    n = rng.randint(7, most)
    terms = [rng.sample(range(n), rng.randint(1, 5)) for _ in range(rng.randint(2, 20))]
    text = " + ".join("*".join(f"x{j}" for j in term) for term in terms)
    masks = [sum(1 << j for j in term) for term in terms]
    oracle = BooleanOracle.from_polynomial(text, num_inputs=n)
    return Function("polynomial", oracle, lambda x: sum(x & mask == mask for mask in masks) % 2)


def cnf(rng, most):
    n = rng.randint(7, most)
    clauses = [
        [rng.choice([j, -j]) for j in rng.sample(range(1, n + 1), rng.choice([2, 3, 3, 4]))]
        for _ in range(rng.randint(n // 2, 2 * n))
    ]
    lines = [f"p cnf {n} {len(clauses)}", *(" ".join(map(str, [*c, 0])) for c in clauses)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "f.cnf")).write_text("\n".join(lines))
        oracle = BooleanOracle.from_file(path)

    def value(x):
        return int(all(any(x >> abs(j) - 1 & 1 == (j > 0) for j in clause) for clause in clauses))

    return Function("CNF", oracle, value, is_graph=True)


def registers(rng, most):
    n, k = rng.randint(7, most), rng.randint(3, 11)
    formulas = {
        "a + b == c": lambda a, b, c: a + b == c,
        f"a * b > c + {k}": lambda a, b, c: a * b > c + k,
        f"(a - b) % {k} == c % {k}": lambda a, b, c: (a - b) % k == c % k,
        "max(a, b) + (c >> 1)": lambda a, b, c: max(a, b) + (c >> 1),
        "a if c & 1 else abs(b - c)": lambda a, b, c: a if c & 1 else abs(b - c),
        f"a < b <= c or c // {k} == a ^ b": lambda a, b, c: a < b <= c or c // k == a ^ b,
        "(a ^ c).bit_count() + b": lambda a, b, c: (a ^ c).bit_count() + b,
    }
    return _formula(rng, formulas, n // 3, n - n // 3 * 2)


def words(rng, most):
    """Sums, products, shifts and multiplexers, whose values have many bits."""
    size, k = rng.randint(3, max((most - 2) // 2, 3)), rng.randint(3, 40)
    top = 1 << size
    formulas = {
        f"a * b + {k} * c": lambda a, b, c: a * b + k * c,
        f"(a * a - b * c + {k}) % {4 * top}": lambda a, b, c: (a * a - b * c + k) % (4 * top),
        f"(a ^ {k}) * c + b": lambda a, b, c: (a ^ k) * c + b,
        f"(a << {size} | b) >> c": lambda a, b, c: (a << size | b) >> c,
        f"(a << c | a >> {size} - c) % {top}": lambda a, b, c: (a << c | a >> size - c) % top,
        "[a + b, a & b, a ^ b, a * b][c]": lambda a, b, c: [a + b, a & b, a ^ b, a * b][c],
    }
    return _formula(rng, formulas, size, 2, as_text=True)


def _formula(rng, formulas, size, last_size, as_text=False):
    """One of some formulas of the registers a and b, which have ``size`` bits, and c."""
    text, sizes = rng.choice(list(formulas)), {"a": size, "b": size, "c": last_size}
    if as_text or rng.getrandbits(1):
        oracle = BooleanOracle.from_expression(text, registers=sizes)
    else:
        oracle = BooleanOracle.from_function(formulas[text], registers=sizes)

    def value(x):
        return int(formulas[text](x % 2**size, (x >> size) % 2**size, x >> 2 * size))

    return Function(text, oracle, value, is_graph=True)


def qudits(rng, most):
    k = rng.choice([3, 3, 3, 5, 7, 11])
    size = k.bit_length()
    least = -(-7 // size)
    n, codes = rng.randint(least, max(least, most // size)), rng.choice(["keep", "free"])
    if n * size <= 9 and rng.getrandbits(1):
        values = [rng.randrange(k) for _ in range(k**n)]
        oracle = QuditOracle.from_truth_table(values, k=k, unused_codes=codes)
        return Function(f"table mod {k}, {codes}", oracle, values.__getitem__)
    lengths = [rng.choice([1, 2, 2, n]) for _ in range(rng.randint(1, 3))]
    terms = [
        (rng.randrange(1, k), [(j, rng.randint(1, 2)) for j in rng.sample(range(n), length)])
        for length in lengths
    ]
    text = " + ".join("*".join([str(c), *(f"x{j}^{e}" for j, e in term)]) for c, term in terms)
    oracle = QuditOracle.from_polynomial(text, k=k, num_inputs=n, unused_codes=codes)

    def value(x):
        return sum(c * math.prod((x // k**j % k) ** e for j, e in term) for c, term in terms) % k

    return Function(f"{text} mod {k}, {codes}", oracle, value)
