r"""
Closed forms for the coefficients of any algebraic series, from its equation
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.equations.bivariate import by_powers
from sage_lattice.algebraic.power_series.diagonals import fixed_point_form
from sage_lattice.algebraic.power_series.lagrangean import find_scheme
from sage_lattice.algebraic.printing.names import free_names
from sage_lattice.formulas.derivations.hermite import hermite_candidates
from sage_lattice.formulas.derivations.parametrised import lagrangean_series
from sage_lattice.formulas.derivations.quadratic_sums import quadratic_candidates
from sage_lattice.formulas.sums.affine import Affine, variable
from sage_lattice.formulas.sums.coefficient_sums import Argument, Candidate
from sage_lattice.formulas.sums.expressions import add
from sage_lattice.formulas.sums.multinomials import word_sum
from sage_lattice.formulas.sums.power_coefficients import MAX_TERMS

#: The largest degree in the parameter of an equation that is factored.
_FACTORED_DEGREE = 100

_RATIONAL = "The series is rational, by its proved equation, and the binomial theorem expands it."
_SCHEME = (
    "The proved equation of the series{} is the Lagrangean scheme {}. Lagrange inversion and the "
    "binomial theorem give the coefficients."
)
_FUSS = (
    "By its proved equation, the series is a rational function of the solution of t = z*(1 + t)^{}. "
    "Lagrange inversion and the binomial theorem give the coefficients."
)
_TREES = (
    "Past its first terms, the series is the solution of a fixed point equation that follows from "
    "its proved minimal polynomial. The cycle lemma counts the trees of that equation by their "
    "numbers of nodes of each kind (the formula of Flajolet and Soria)."
)


def equation_candidates(polynomial: Any, terms: Callable[[int], list[Any]]) -> Iterator[Candidate]:
    r"""
    Yield closed forms for a series, given its minimal polynomial and its first ``terms(N)``.

    The coefficients of both lie in one field of characteristic 0.

    EXAMPLES::

        sage: from sage_lattice.formulas.derivations.equation_sums import equation_candidates
        sage: R.<z, F> = QQ[]
        sage: catalan = lambda N: [catalan_number(n) for n in range(N)]
        sage: min(c.expression.depth for c in equation_candidates(z*F^2 - F + 1, catalan))
        0
    """
    field, length = polynomial.base_ring(), variable("n")
    ring = PolynomialRing(field, free_names("x", field))
    x, rows = ring.fraction_field().gen(), [ring(row.list()) for row in by_powers(polynomial)]
    if len(rows) == 2:
        constant, slope = rows
        derivation = Argument("rational", _RATIONAL, {"function": -constant / slope})
        for at, first in lagrangean_series(x**0, -constant / slope):
            yield Candidate(at(length), first, derivation)
    else:
        for constant in {field.zero(), terms(1)[0]}:
            yield from _by_scheme(polynomial, terms, constant, length)
    if len(rows) == 3:
        yield from quadratic_candidates(rows, terms, length)
    if field is QQ:
        yield from hermite_candidates(rows, terms)
        yield from _by_fuss_catalan(rows, length)
    head, right_side = fixed_point_form(polynomial, terms)
    yield from tree_candidates(len(head), right_side.monomial_coefficients(), length)


def _by_fuss_catalan(rows: list[Any], length: Affine) -> Iterator[Candidate]:
    """
    Use Lagrange inversion if an equation of degree d has a rational root in t = z (1 + t)^d.

    That root generates the field of t, whose other conjugates are ramified at 0 if d > 2. So it is
    the only root that is a power series.
    """
    degree, t = len(rows) - 1, rows[0].parent().gen()
    size = max(row.degree() for row in rows)
    if degree < 3 or degree * size > _FACTORED_DEGREE:
        return
    phi = (1 + t) ** degree
    cleared = [t.parent()(row(t / phi) * phi**size) for row in rows]
    plane = PolynomialRing(QQ, "x, y")
    equation = plane({(i, j): c for j, row in enumerate(cleared) for i, c in enumerate(row)})
    for factor, _ in equation.factor():
        if factor.degrees()[1] == 1:
            constant, slope = (t.parent()(row.list()) for row in by_powers(factor))
            data = {"phi": phi / t**0, "function": -constant / slope}
            for at, first in lagrangean_series(phi, data["function"]):
                yield Candidate(at(length), first, Argument("fuss", _FUSS.format(degree), data))


def _by_scheme(
    polynomial: Any, terms: Callable[[int], list[Any]], constant: Any, length: Affine
) -> Iterator[Candidate]:
    """Use the Lagrangean scheme of the series minus ``constant``, if it has one."""
    z, unknown = polynomial.parent().gens()
    scheme = find_scheme(
        polynomial(z, unknown + constant), lambda size: [terms(1)[0] - constant, *terms(size)[1:]]
    )
    if scheme is not None:
        phi, x = scheme.phi(), scheme.H()
        function = constant + x * (phi / x) ** scheme.exponent()
        words = _SCHEME.format(" less its constant term" if constant else "", scheme)
        data = {"scheme": scheme, "constant": constant, "phi": phi, "function": function}
        for at, first in lagrangean_series(phi, function):
            yield Candidate(at(length), first, Argument("scheme", words, data))


def tree_candidates(skipped: int, nodes: dict[Any, Any], length: Affine) -> Iterator[Candidate]:
    r"""
    Yield the formula of Flajolet and Soria, unless it is too long.

    Past its first ``skipped`` terms, the series is `z^{skipped - 1} G`, where `G` is the sum of
    ``nodes[i, j]`` times `z^i G^j`. Each term of the formula is an integer times a monomial in these
    coefficients, as it counts trees.

    EXAMPLES::

        sage: from sage_lattice.formulas.sums.affine import variable
        sage: from sage_lattice.formulas.derivations.equation_sums import tree_candidates
        sage: from sage_lattice.formulas.sums.printing import written
        sage: written(next(tree_candidates(1, {(1, 0): 1, (0, 2): 1}, variable("n"))).expression)
        multinomial(n, n - 1)/(2*n - 1)
    """
    steps = {(int(i), int(j) - 1): weight for (i, j), weight in nodes.items()}
    if not any(rise < 0 for _, rise in steps):
        yield Candidate(add([]), skipped, Argument("trivial", "The series is a polynomial."))
    elif len(steps) <= MAX_TERMS:
        size = length - (skipped - 1)
        derivation = Argument("trees", _TREES, {"skipped": skipped, "nodes": nodes})
        yield Candidate(word_sum(steps, size, Affine() - 1, cyclic=True), skipped, derivation)
