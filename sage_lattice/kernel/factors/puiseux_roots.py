r"""
The roots of the kernel, as Puiseux series

For steps of length 1 the kernel equation is `u^c = z p \psi(u)`, with `p = p_{-c}` and
`\psi(0) = 1`. So one power series `U` solves `U^c = t^c \psi(U)` with `U \sim t`, and the small
roots are its values at the `c` choices of `t = (p z)^{1/c}`. This is the conjugation principle.
Other kernels go through their Newton polygon. The large roots are the inverses of the small roots
of the reversed steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.rings.abc import UniversalCyclotomicField
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.bivariate import taylor_shift
from sage_lattice.algebraic.equations.branches import newton_root
from sage_lattice.algebraic.equations.root_fields import splitting
from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.printing.names import free_names
from sage_lattice.kernel.factors.formula import KernelFormula
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.support.limits import check_memory
from sage_lattice.support.weights import weight_bits

#: A polynomial in `z^{1/e}`, and `e`.
RamifiedRoot = tuple[Any, int]


def scalar_law(law: StepLaw) -> StepLaw:
    r"""
    Return the steps as the kernel sees them, with the letters of one vector added up.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet(U=1, D=-1, L=-1, weights={"L": -1}).kernel_polynomial()  # indirect doctest
        -z*u + 1
        sage: StepSet({-1: matrix(2, 2, 1), 1: matrix([[0, 1], [1, 0]])}).small_roots(3)
        Traceback (most recent call last):
        ...
        ValueError: the weights do not commute, so the kernel is no polynomial; for matrices,
        entry(i, j) of a family has an equation
    """
    if not law.is_commutative:
        raise ValueError(
            "the weights do not commute, so the kernel is no polynomial; for matrices, "
            "entry(i, j) of a family has an equation"
        )
    return law.unnamed()


def kernel_roots(law: StepLaw, prec: int, large: bool = False) -> list[Any]:
    r"""
    Return the small or the large roots to `O(z^{prec})`, the principal one first.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.factors.puiseux_roots import kernel_roots
        sage: kernel_roots(StepSet([-1, 1])._law, 4, large=True)
        [z^-1 - z - z^3 + O(z^4)]
    """
    law = scalar_law(law.reflected() if large else law)
    if law.c <= 0:
        return []
    # Inversion loses twice the valuation, which is at most the length of the longest step.
    needed = prec + (2 * max(x for x, _ in law.terms) if large else 0)
    number = KernelFormula(Model(law)).small_degree
    bits = int(needed * number * weight_bits(law.terms.values()))
    check_memory(needed * number**3 * (bits // 8 + 16), f"{number} roots to O(z^{prec})")
    if law.has_long_steps or law.direction < 0:
        branches = _by_newton_polygon(law, needed)
    else:
        branches = _by_conjugation(law, needed, large)
    roots = []
    for polynomial, index in branches:
        ring = polynomial.base_ring()
        (name,) = free_names("z", ring, *law.weights())
        series = LaurentSeriesRing(ring, name)(polynomial.list()).add_bigoh(needed * index)
        series = (~series if large else series).add_bigoh(prec * index)
        roots.append(PuiseuxSeriesRing(ring, name)(series, e=index))
    return roots


def _by_conjugation(law: StepLaw, prec: int, invertible: bool) -> list[RamifiedRoot]:
    ring, c = law.ring, law.c
    if ring.characteristic() and c % ring.characteristic() == 0:
        raise ValueError(
            f"the characteristic {ring.characteristic()} divides the step {c}, so the roots need "
            "not be Puiseux series; kernel_factors(prec) gives their product"
        )
    lowest, back = law.terms[1, -c], ring
    if isinstance(ring, UniversalCyclotomicField):
        return _by_conjugation(law.map_weights(QQbar), prec, invertible)
    if ring in (SR, AA, QQbar):
        domain = Domain(ring, [*law.terms.values(), *law.denominator])
        law, back = law.map_weights(domain.field, domain.to_field), domain.from_field
    elif c > 1 and ring.is_exact() or (invertible and not lowest.is_unit()):
        domain = Domain(ring)
        law, ring = law.map_weights(domain.field, domain.to_field), domain.field
        lowest, back = law.terms[1, -c], ring
    # With u = t y the equation is y^c q(t y) = psi(t y). For c = 1, t = z spares the division.
    scale = law.ring.one() if c == 1 else ~law.terms[1, -c]
    line = PolynomialRing(law.ring, "z")
    kernel = enumerate(KernelFormula(Model(law)).kernel)
    rows = [line([row[0]]).shift(j - c) + line([row[1] * scale]).shift(j) for j, row in kernel]
    first = law.terms[1, -c] if c == 1 else law.ring.one()
    coefficients = [ring.zero(), *map(back, newton_root(rows, line([first]), 1, c * prec - 1))]
    if c == 1:
        return [(PolynomialRing(ring, "z")(coefficients), 1)]
    field, embed, root, unity = splitting(lowest, c)
    principal = [
        embed(value) * power
        for value, power in zip(coefficients, root.powers(len(coefficients)), strict=True)
    ]
    turns = unity.powers(c)
    return [
        (
            PolynomialRing(field, "z")(
                [value * turns[k * n % c] for n, value in enumerate(principal)]
            ),
            c,
        )
        for k in range(c)
    ]


def _by_newton_polygon(law: StepLaw, prec: int) -> list[RamifiedRoot]:
    try:
        if law.ring.characteristic():
            raise TypeError
        law = law.map_weights(QQbar)
    except (TypeError, ValueError, NotImplementedError):
        raise NotImplementedError(
            f"with long or unbounded steps, these roots need algebraic numbers as weights, not "
            f"elements of {law.ring}; kernel_factors(prec) gives their product"
        ) from None
    formula = KernelFormula(Model(law))
    branches = list(_branches(formula.kernel, formula.small_degree, prec))
    if all(value in QQ for polynomial, _ in branches for value in polynomial):
        return [(polynomial.change_ring(QQ), index) for polynomial, index in branches]
    return branches


def _branches(rows: list[Any], number: int, order: int) -> Iterator[RamifiedRoot]:
    """The ``number`` roots of highest valuation of sum rows[j] u^j, to O(z^order)."""
    line, top = rows[0].parent(), number
    while top:
        slopes = {
            i: QQ((rows[i].valuation() - rows[top].valuation(), top - i))
            for i in range(top)
            if rows[i]
        }
        bottom = min(slopes, key=lambda i: (slopes[i], i), default=None)
        if bottom is None or slopes[bottom] >= order:
            yield from [(line.zero(), 1)] * top
            return
        shift, index = slopes[bottom].numerator(), int(slopes[bottom].denominator())
        scaled = [row(line.gen() ** index).shift(shift * j) for j, row in enumerate(rows)]
        scaled = [row.shift(-scaled[top].valuation()) for row in scaled]
        edge = line([row[0] for row in scaled[bottom : top + 1]])
        for first, multiplicity in sorted(edge.roots(), key=lambda pair: _turn(pair[0])):
            for tail, more in _continued(scaled, first, multiplicity, order * index - shift):
                yield tail.shift(shift * more), index * more
        top = bottom


def _turn(number: Any) -> tuple[bool, float]:
    """Positive numbers come first, and the others counterclockwise."""
    return not (number.imag() == 0 and number.real() > 0), float(number.n().arg()) % float(
        2 * SR.pi()
    )


def _continued(
    rows: list[Any], first: Any, multiplicity: int, order: int
) -> Iterator[RamifiedRoot]:
    line = rows[0].parent()
    if multiplicity > 1:
        for tail, index in _branches(taylor_shift(rows, first), multiplicity, order):
            yield first + tail, index
        return
    # Arithmetic in QQbar would build one large expression for each coefficient.
    field, numbers, embed = number_field_elements_from_algebraics(
        [first, *(c for row in rows for c in row)]
    )
    values = iter(numbers[1:])
    exact = [PolynomialRing(field, "z")([next(values) for _ in row.list()]) for row in rows]
    root = newton_root(exact, exact[0].parent()(numbers[0]), 1, order)
    yield line([QQbar(embed(value)) for value in root]), 1
