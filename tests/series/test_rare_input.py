"""Ways to give a series that few people take, and their refusals."""

import pytest
from sage.all import QQ, SR, ZZ

from sage_lattice import AlgebraicSeries

CATALAN = [1, 1, 2, 5, 14]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F = 1 + z = G", "two sides"),
        ("F = 1 + z 2", "unexpected '2' after 'F = 1 . z'"),
        ("F = sqrt(1 + z, 2)", "unexpected ',' after"),
        ("F = root(1 + z)", r"unexpected '\)' after"),
        ("F = root(1 + z, -2)", "must be positive"),
        ("F = sqrt z", "put brackets"),
        ("F = log z", "not algebraic"),
        ("F = z^(10^7)", "exponent is above"),
        ("F = z*100^(10^6)", "limit of size"),
        ("F = " + "-" * 51 + "z", "nested deeper"),
        ("F = z" + "^1" * 51, "nested deeper"),
        ("A(x) = 1 + x*B(x)", "one equation for the unknowns A, B"),
        ("F = 1 + z*G, G = F + 1/z - 1/z, 0 = H - G, F = G", "4 equations need 4 unknowns"),
    ],
    ids=lambda value: value[:24],
)
def test_refused_text(text, message):
    with pytest.raises(ValueError, match=message):
        AlgebraicSeries(text)


def test_a_system_that_is_singular_at_zero_is_decided_by_its_terms():
    series = AlgebraicSeries("F^2 = z^2*G, G = 1 - 4*z", [0, -1])
    assert series.counts(7) == [0, -1, *(2 * c for c in CATALAN)]


def test_initial_terms_may_lie_in_the_ring_of_the_equation():
    ring = QQ["a, z, F"]
    a, z, F = ring.gens()
    counts = AlgebraicSeries(F - a - z * F**2, [a]).counts(4)
    assert list(map(SR, counts)) == [c * SR(a) ** (n + 1) for n, c in enumerate(CATALAN[:4])]


def test_an_equation_may_have_fractions_where_the_terms_have_none():
    assert AlgebraicSeries("F/2 = 1/2 + z*F^2/2", base_ring=ZZ).counts(5) == CATALAN


@pytest.mark.parametrize(
    ("given", "first", "terms"),
    [
        (QQ["s, y"]("y - 1 - s*y^2"), [1], CATALAN),
        (1 / QQ["z, y"]("1 - 2*z"), [], [1, 2, 4]),
        (SR("z + 1/(1 - a*z)"), [], [1, SR("a + 1"), SR("a^2")]),
        ("F = 1 + I*z*F", [], [1, SR.I(), -1]),
        ("F = 1 + Pi*z*F", [], [1, SR.pi(), SR.pi() ** 2]),
        ("F = 1 + z*G, (F - 1)*G = z*(1 + z)^2", [1, 1], [1, 1, 1, 0, 0]),
    ],
    ids=["ring of two", "fraction", "formula", "I", "Pi", "no isolated start"],
)
def test_the_roles_of_names(given, first, terms):
    assert AlgebraicSeries(given, first).counts(len(terms)) == terms
