r"""
Puiseux expansions of a series at a singularity
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from inspect import signature
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.legend import Legend, weight_names
from sage_lattice.algebraic.numbers.named_roots import without_cancellation
from sage_lattice.algebraic.printing.tree import ONE, Node, minus, node, plus, power, scaled
from sage_lattice.algebraic.printing.typeset import Printed


class SingularExpansion(Printed):
    r"""
    The expansion of a series `F(z)` in powers of `1 - z/s` at a singularity `s`.

    It states that, as `z` tends to `s` along the ray from the origin,

    .. MATH::

        F(z) = \sum_a c_a \bigl(\lambda (1 - z/s)\bigr)^a + O\bigl((1 - z/s)^b\bigr).

    INPUT:

    - ``radius`` -- the modulus of `s`, which must not be a ball
    - ``coefficients`` -- a dictionary from the rational exponents `a` to the numbers `c_a`
    - ``order`` -- the rational number `b`
    - ``scale`` -- (default: 1) the positive number `\lambda`
    - ``turn`` -- (default: 0) a rational number `t`, with `s = |s| e^{2 \pi i t}`
    - ``meromorphic`` -- (default: ``False``) whether `s` is a pole whose principal part is all here
    - ``centre`` -- (optional) where the argument of `s` is not a rational multiple of `\pi`,
      the number `s e^{-2 \pi i t}`
    - ``support`` -- (optional) a pair of a period and the residues outside which the
      coefficients of `F` vanish

    The numbers are anything that :meth:`~sage_lattice.algebraic.numbers.constant.Constant.of` takes.

    EXAMPLES:

    The series of the Catalan numbers::

        sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
        sage: E = SingularExpansion(1/4, {0: 2, 1/2: -2, 1: 2}, 3/2); E
        2 - 2*(1 - 4*z)^(1/2) + 2*(1 - 4*z) + O((1 - 4*z)^(3/2))
        sage: E[1/2]
        -2
        sage: latex(E.truncate(1))
        2 - 2 (1 - 4 z)^{1/2} + O(1 - 4 z)

    TESTS::

        sage: loads(dumps(E)) == E != E.truncate(1)
        True
        sage: E[2]
        Traceback (most recent call last):
        ...
        IndexError: the expansion is known only below the exponent 3/2; ask for more terms
    """

    def __init__(
        self,
        radius: Any,
        coefficients: Mapping[Any, Any],
        order: Any,
        scale: Any = 1,
        turn: Any = 0,
        meromorphic: bool = False,
        centre: Any = None,
        support: tuple[int, frozenset[int]] = (1, frozenset([0])),
    ) -> None:
        self._radius = Constant.of(radius)
        if self._radius.kind() == "ball":
            raise TypeError("the radius must be exact or symbolic, not a ball")
        self._order, self._turn = QQ(order), QQ(turn) - QQ(turn).floor()
        self._meromorphic, self._support = bool(meromorphic), support
        self._centre = None if centre is None else Constant.of(centre)
        given = {QQ(a): Constant.of(c) for a, c in coefficients.items() if QQ(a) < self._order}
        #: The exact coefficients by rising exponent; some may be zero.
        self.by_exponent = _scaled(
            {a: given[a] for a in sorted(given) if given[a]._monomials}, scale
        )

    def __reduce__(self) -> tuple[Any, ...]:
        place = self._turn, self._meromorphic, self._centre, self._support
        return SingularExpansion, (self._radius, self.by_exponent, self._order, 1, *place)

    def replace(self, **changes: Any) -> SingularExpansion:
        r"""
        Return the expansion with some arguments of the constructor changed.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/2, {-1: 3}, 0).replace(radius=1/4)
            3/(1 - 4*z) + O(1)
        """
        arguments = signature(SingularExpansion).bind(*self.__reduce__()[1]).arguments
        return SingularExpansion(**arguments | changes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SingularExpansion):
            return NotImplemented
        if (self._order, self.exponents()) != (other._order, other.exponents()):
            return False
        pairs = [(self.by_exponent[a], other.by_exponent[a]) for a in self.exponents()]
        return all(
            repr(one) == repr(two) if one.kind() == "ball" else one == two
            for one, two in [(self._point(), other._point()), *pairs]
        )

    def __hash__(self) -> int:
        return hash((self._order, tuple(self.exponents())))

    def _point(self) -> Constant:
        return (self._centre or self._radius) * Constant.root_of_unity(self._turn)

    def _is_real(self) -> bool | None:
        """Return ``True`` if the coefficients are real, as they are on the real axis."""
        return True if self._centre is None and (2 * self._turn).denominator() == 1 else None

    def _written(self) -> tuple[Node, Legend]:
        balls = [c._ball_precision() for c in self.by_exponent.values() if c.kind() == "ball"]
        legend = Legend(
            max(balls, default=None), weight_names([self._point(), *self.by_exponent.values()])
        )
        rate = legend.coefficient(legend.expression(self._point().power(-1), "mu"))
        variable = plus([ONE, minus(scaled(rate, node("name", "z")))])
        summands = [
            scaled(legend.coefficient(self.by_exponent[a]), power(variable, a))
            if a
            else legend.tree(self.by_exponent[a])
            for a in self.exponents()
        ]
        error = node("call", "O", power(variable, self._order))
        return legend.attach(plus([*summands, error])), legend

    def _tree_(self) -> Node:
        return self._written()[0]

    def __getitem__(self, exponent: Any) -> Any:
        exponent = QQ(exponent)
        if exponent >= self._order:
            raise IndexError(
                f"the expansion is known only below the exponent {self._order}; ask for more terms"
            )
        return without_cancellation(self.by_exponent.get(exponent, Constant()), self._is_real())

    __iter__ = None  # indexing by exponents does not make a sequence

    def exponents(self) -> list[Any]:
        r"""
        Return the exponents of the nonzero terms, in rising order.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/4, {0: 2, 1/2: -2, 1: 0}, 3/2).exponents()
            [0, 1/2]
        """
        return [
            exponent for exponent, constant in self.by_exponent.items() if not constant.is_zero()
        ]

    def coefficients(self) -> list[Any]:
        r"""
        Return the coefficients that belong to :meth:`exponents`, in the symbolic ring.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/4, {0: 2, 1/2: -2}, 1, scale=5).coefficients()
            [2, -2*sqrt(5)]
        """
        return [self[exponent] for exponent in self.exponents()]

    def constants(self) -> dict[str, Any]:
        r"""
        Return the algebraic numbers that the printed form names, by their names.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: E = SingularExpansion(1, {1/2: 2*cos(2*pi/7)}, 1); E
            c1*(1 - z)^(1/2) + O(1 - z)
            where c1 ~ 1.24697960371747 is a root of x^3 + x^2 - 2*x - 1
            sage: E.constants()["c1"].parent()
            Algebraic Real Field
        """
        return self._written()[1].names()

    def order(self) -> Any:
        r"""
        Return the exponent of the error term.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/4, {0: 2}, 1/2).order()
            1/2
        """
        return self._order

    def singularity(self) -> Any:
        r"""
        Return the singularity, in the symbolic ring.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/4, {0: 2}, 1/2, turn=1/2).singularity()
            -1/4
        """
        return without_cancellation(self._point(), self._is_real())

    def exact_part(self) -> Any:
        r"""
        Return the terms without the error, as a symbolic expression in `z`.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/4, {0: 2, 1/2: -2}, 1).exact_part()
            -2*sqrt(-4*z + 1) + 2
        """
        variable = 1 - SR.var("z") * without_cancellation(self._point().power(-1), self._is_real())
        return sum((self[a] * variable**a for a in self.exponents()), SR.zero())

    def truncate(self, order: Any) -> SingularExpansion:
        r"""
        Return the terms with an exponent below ``order``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/4, {0: 2, 1/2: -2}, 1).truncate(1/2)
            2 + O((1 - 4*z)^(1/2))
        """
        order = min(QQ(order), self._order)
        meromorphic = self._meromorphic and order > -1
        return self.replace(order=order, meromorphic=meromorphic)

    def in_balls(self, prec: int) -> SingularExpansion:
        r"""
        Return the expansion with balls of ``prec`` bits for its coefficients.

        They are real balls only at a real singularity.

        EXAMPLES::

            sage: from sage_lattice import SingularExpansion
            sage: SingularExpansion(1, {1/2: 1 - I}, 1, turn=1/4).in_balls(20)[1/2]
            1.00000 - 1.00000*I
        """
        balls = {a: constant.ball(prec) for a, constant in self.by_exponent.items()}
        terms = {a: ball.real() if self._is_real() else ball for a, ball in balls.items()}
        return self.replace(coefficients=terms)

    def conjugate(self) -> SingularExpansion:
        r"""
        Return the expansion at the conjugate singularity, for a series with real coefficients.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1, {-1: I}, 0, turn=1/4).conjugate()
            -I/(1 - I*z) + O(1)
        """
        return self.replace(
            coefficients={a: c.conjugate() for a, c in self.by_exponent.items()},
            turn=-self._turn,
            centre=self._centre and self._centre.conjugate(),
        )

    def rotations(self, period: int, residue: int = 0) -> list[SingularExpansion]:
        r"""
        Return this expansion and its rotated copies, for a series on one residue class.

        If `F` has only exponents that are `r` modulo `p`, then `F(\zeta z) = \zeta^r F(z)`
        for each `p`-th root of unity `\zeta`.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: SingularExpansion(1/2, {1/2: 3}, 1).rotations(2, 1)
            [3*(1 - 2*z)^(1/2) + O(1 - 2*z), -3*(1 + 2*z)^(1/2) + O(1 + 2*z)]
        """
        residue %= period
        return self.from_sections([self if r == residue else None for r in range(period)])

    @staticmethod
    def from_sections(sections: Sequence[SingularExpansion | None]) -> list[SingularExpansion]:
        r"""
        Return the expansions of `F` at `s \zeta^j` from those of its multisections at `s`.

        Entry `r` of ``sections`` belongs to the terms of `F` whose exponent is `r` modulo the
        length of the list. It is ``None`` if there are no such terms.

        EXAMPLES::

            sage: from sage_lattice.algebraic.asymptotics.singular_expansion import SingularExpansion
            sage: even, odd = (SingularExpansion(1, {-1: c}, 0) for c in (2, 1))
            sage: SingularExpansion.from_sections([even, odd])
            [3/(1 - z) + O(1), 1/(1 + z) + O(1)]
        """
        period = len(sections)
        present = {r: section for r, section in enumerate(sections) if section is not None}
        if not present:
            return []
        first = next(iter(present.values()))
        exponents = {a for section in present.values() for a in section.by_exponent}
        shared = first.replace(
            coefficients={},
            order=min(section._order for section in present.values()),
            meromorphic=all(section._meromorphic for section in present.values()),
            support=(period, frozenset(present)),
        )

        def rotated(turn: Any) -> SingularExpansion:
            terms = {
                a: Constant.sum(
                    section.by_exponent[a] * Constant.root_of_unity(turn * r)
                    for r, section in present.items()
                    if a in section.by_exponent
                )
                for a in exponents
            }
            return shared.replace(coefficients=terms, turn=first._turn + turn)

        return [rotated(QQ((j, period))) for j in range(period)]


def _scaled(terms: dict[Any, Constant], scale: Any) -> dict[Any, Constant]:
    """Return the terms with the powers of ``scale`` multiplied in."""
    if isinstance(scale, int) and scale == 1:
        return terms
    scale = Constant.of(scale)
    roots = {q: scale.power(QQ((1, q))) for q in {a.denominator() for a in terms}}
    return {a: c * roots[a.denominator()].power(a.numerator()) for a, c in terms.items()}
