r"""
Weighted step sets

A step `y` of weight `p_y` is the term `p_y u^y` of the step polynomial `P(u)`. The largest fall is
`c` and the largest rise is `d`.

EXAMPLES::

    sage: from sage_lattice import StepSet
    sage: S = StepSet([-2, -1, 1, 2]); S
    Step set {-2, -1, 1, 2}
    sage: S.polynomial()
    u^-2 + u^-1 + u + u^2
    sage: S.positive_walks(end=1).counts(8)
    [0, 1, 1, 3, 7, 22, 65, 213]
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from sage.categories.enumerated_sets import EnumeratedSets
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_lattice.algebraic.pretty import at_a_glance, pretty
from sage_lattice.algebraic.printing.names import free_names
from sage_lattice.algebraic.printing.tree import ONE, Node, node, over
from sage_lattice.algebraic.printing.typeset import Typeset
from sage_lattice.kernel.models.steps import Step, StepLaw
from sage_lattice.kernel.models.summability import check_summable
from sage_lattice.support.weights import check_commutative, is_exactly_zero
from sage_lattice.walks.families.family import Walks
from sage_lattice.walks.input.letters import names_steps, read_letters
from sage_lattice.walks.input.names import named_steps
from sage_lattice.walks.input.reading import read_step, read_steps
from sage_lattice.walks.input.rings import check_ring
from sage_lattice.walks.step_sets.probability_methods import ProbabilityMethods
from sage_lattice.walks.step_sets.root_methods import RootMethods
from sage_lattice.walks.step_sets.source_code import infinite_arguments, step_set_code
from sage_lattice.walks.step_sets.step_methods import StepMethods


class StepSet(
    StepMethods,
    RootMethods,
    ProbabilityMethods,
    UniqueRepresentation,
    Parent,
    Typeset,
):
    r"""
    A set of weighted steps for directed lattice paths, such as ``S = StepSet([-1, 0, 1])``.

    Choose the walks next, and then ask that family for its ``counts(10)``, ``list(4)`` or
    ``report()``:

    - ``S.excursions()`` go from 0 to 0 and never below 0; ``S.bridges()`` may go below
    - ``S.meanders()`` never go below 0 and end anywhere; ``S.positive_walks()`` stay above 0
    - ``S.walks(start, end, floor, ceiling)`` have any ends and bounds

    Each takes ``length=6`` for the walks of one length. ``step_sets.`` and Tab lists named models.

    In text, a subscript ``p_{-1}`` or ``p[-1]`` becomes the name ``p_m1``, and a Greek letter
    becomes its name. The only function is the square root of a number, as ``sqrt(2)``, ``Sqrt[2]``
    or ``2^(1/2)``. Text has no named constants: ``pi``, ``Pi``, ``E`` and ``I`` are indeterminates
    like any other name, so pass a symbolic expression for their values.

    A zero weight is recognised also in disguise. A weight that seems to be zero, but that Sage
    cannot prove to be, is refused.

    INPUT:

    - ``steps`` -- integers or vectors `(x, y)` with `x \geq 1`, where a repeat adds a colour; a
      dict from these to weights; a Laurent polynomial, a rational function or a symbolic or
      SymPy expression `P(u)`, or `P(z, u)` with `z` marking the length; a dict from letters to rises or
      vectors; text for any of these; or a name from the catalogue, such as ``"Motzkin"``
    - ``base_ring`` -- a ring for the weights; by default their common parent. The weights of a
      finite set need not commute: a walk weighs their product from left to right
    - ``weights`` -- a dict from some of the letters to their weights
    - further keywords -- steps that are named by one letter each, as in ``U=1, H=(2, 0)``. Two
      letters may share a vector

    A step of weight 0 is dropped. A rational `P` is expanded in rising powers of `z`, and then of
    `u`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet("1/u + 2 + u")
        Step set {-1: 1, 0: 2, 1: 1}
        sage: _ is StepSet([-1, 0, 0, 1])
        True
        sage: StepSet([(1, 1), (1, -1), (2, 0)]).excursions().counts(9)
        [1, 0, 2, 0, 6, 0, 22, 0, 90]
        sage: StepSet("1/u + 1/(1 - u)").excursions().counts(6)
        [1, 1, 2, 5, 14, 42]

    Skew Dyck paths, and paths whose steps are `(k, k)` and `(k, -k)` for all `k \geq 1`::

        sage: StepSet(U=1, D=-1, L=-1).excursions().avoiding("UL", "LU").counts(11)[::2]
        [1, 1, 3, 10, 36, 137]
        sage: StepSet("z*u/(1-z*u) + z/(u-z)").excursions().counts(11)[::2]
        [1, 1, 5, 29, 185, 1257]

    TESTS::

        sage: TestSuite(StepSet({-2: 1/2, 3: 1})).run()
        sage: TestSuite(StepSet("1/u + 1/(1 - u)").reversed()).run()
    """

    @staticmethod
    def __classcall_private__(
        cls: Any,
        steps: Any = None,
        base_ring: Any = None,
        weights: Mapping[str, Any] | None = None,
        *further_steps: Any,
        **letters: Any,
    ) -> Any:
        if further_steps or (_is_step(steps) and _is_step(base_ring)):  # as in StepSet(-1, 1)
            steps = [steps, base_ring, *[weights] * (weights is not None), *further_steps]
            if not all(map(_is_step, steps)):
                raise TypeError("put the steps in one list, as in StepSet([-1, 0, 1], QQ)")
            base_ring = weights = None
        if "length" in letters:
            raise TypeError("a length belongs to the walks; call StepSet(...).excursions(length=6)")
        if (steps is None) == (not letters):
            raise TypeError(
                "give the steps either as one argument, or as letters such as U=1, D=-1"
            )
        steps = letters or (named_steps(steps) if isinstance(steps, str) else steps)
        is_dict = isinstance(steps, Mapping) and all(
            isinstance(a, str) and a.isalpha() for a in steps
        )
        if letters or (is_dict and steps) or names_steps(steps):
            ring, named = read_letters(steps, weights, base_ring)
            steps = StepLaw(ring, {(*step, name): w for name, (step, w) in named.items()})
        elif weights is not None:
            raise TypeError(
                "weights= is for letters; give other steps as a dict with their weights"
            )
        if isinstance(steps, StepSet):
            return steps if base_ring is None else steps.change_ring(base_ring)
        law = steps if isinstance(steps, StepLaw) else read_steps(steps, base_ring)
        return super().__classcall__(cls, law)

    def __init__(
        self,
        steps: Any = None,
        base_ring: Any = None,
        weights: Any = None,
        *further_steps: Any,
        **letters: Any,
    ) -> None:
        self._law: StepLaw = steps
        category = EnumeratedSets().Finite() if steps.is_finite else EnumeratedSets().Infinite()
        facade = (tuple,) if steps.has_long_steps else ZZ
        Parent.__init__(self, base=steps.ring, category=category, facade=facade)

    def __getattr__(self, name: str) -> Any:
        if (
            not name.startswith("_")
            and hasattr(Walks, name)
            and not hasattr(self.category().parent_class, name)
        ):
            raise AttributeError(
                f"{name} belongs to a family of walks, so choose one first: call "
                f"excursions().{name}(...), or take meanders(), bridges() or walks()"
            )
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __reduce__(self) -> tuple[Any, ...]:
        law = self._law
        if law.is_named:
            weights = {letter[2]: weight for letter, weight in law.letters.items()}
            return StepSet, (self.letters(), law.ring, weights)
        if law.is_finite:
            return StepSet, (dict(law.terms), law.ring)
        return infinite_step_set, infinite_arguments(law)

    def _with_law(self, law: StepLaw) -> StepSet:
        """For the families, which cannot import this class."""
        return StepSet(law)

    def _repr_(self) -> str:
        law = self._law
        text = f"Step set {self._description()}"
        return text if law.ring is ZZ else f"{text} over {law.ring}"

    def _description(self) -> str:
        if not self._law.is_finite:
            law = self._law
            fraction = pretty(self._tree_())
            sides = ["up" if law.direction > 0 else "down"] * (len(law.denominator) > 1)
            return f"{fraction} (unbounded {' and '.join(sides + ['lengths'] * bool(law.prolongation))})"
        names = {a: self._public_step(a) for a in self._law.letters}
        names |= {a: f"{a[2]}={step}" for a, step in names.items() if len(a) > 2}
        weights = {names[a]: _on_one_line(weight) for a, weight in self._law.letters.items()}
        if all(weight == "1" for weight in weights.values()):
            return "{" + ", ".join(map(str, weights)) + "}"
        return "{" + ", ".join(f"{step}: {weight}" for step, weight in weights.items()) + "}"

    def _tree_(self) -> Node:
        """The step polynomial, or the set of the steps where that says more."""
        law = self._law
        if not law.is_finite and not law.ring.is_integral_domain():
            return over(*(pretty(part).tree for part in self._fraction()))
        is_plain = all(pretty(weight).tree == ONE for weight in law.letters.values())
        if not law.is_finite or (law.is_commutative and not law.is_named and not is_plain):
            return pretty(self.polynomial()).tree
        steps = [
            (rf"\mathsf{{{a[2]}}} = " if len(a) > 2 else "")
            + str(self._public_step(a))
            + ("" if pretty(weight).tree == ONE else f" : {pretty(weight).latex()}")
            for a, weight in law.letters.items()
        ]
        left, right = (r"\{", r"\}") if is_plain else (r"\left\{", r"\right\}")
        return node("verbatim", self._description(), left + ", ".join(steps) + right)

    def _latex_(self) -> str:
        return pretty(self).latex()

    def construction_code(self) -> str:
        r"""
        Return Sage source text that builds this step set.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet({-2: 1/2, 3: 1}).construction_code()
            'StepSet({-2: 1/2, 3: 1}, QQ)'
        """
        return step_set_code(self._law)

    def cardinality(self, length: int | None = None) -> Any:
        r"""
        Return the number of steps. A ``length`` is refused, as it belongs to a family of walks.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).cardinality(), StepSet("1/u + 1/(1 - u)").cardinality()
            (2, +Infinity)
        """
        if length is not None:  # Sage's method would ignore it
            raise TypeError(
                f"a step set counts its steps; for walks, call excursions().cardinality({length}), "
                "or take meanders(), bridges() or walks()"
            )
        return super().cardinality()

    def polynomial(self) -> Any:
        r"""
        Return the step polynomial `P(u)`, the sum of `p_y u^y`.

        It is a rational function for an infinite set. With long steps it is `P(z, u)`, in which
        the step `(x, y)` is `z^x u^y`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet({-2: 3, 1: 1}).polynomial()
            3*u^-2 + u
            sage: StepSet([(1, 1), (1, -1), (2, 0)]).polynomial()
            z^2 + z*u + z*u^-1
        """
        law = self._law
        if not law.is_commutative:
            raise ValueError(
                "the weights do not commute, so there is no polynomial; call weights()"
            )
        if law.is_finite:
            return self._fraction()[0]
        if not law.ring.is_integral_domain():
            raise ValueError(f"there are no rational functions over {law.ring}; call weight(step)")
        lowest = min(y for _, y in (*law.terms, *law.full_denominator()))
        numerator, denominator = self._fraction(PolynomialRing, -lowest)
        return numerator / denominator

    def _variables(self) -> list[str]:
        """The names of z and u, unless a weight has them."""
        return free_names("z u", self._law.ring, *self._law.weights())

    def _fraction(self, make: Any = LaurentPolynomialRing, shift: int = 0) -> list[Any]:
        """The numerator and the denominator, each times u^shift, in a ring of this ``make``."""
        law, has_z = self._law, self._law.has_long_steps
        ring = make(law.ring, self._variables()[0 if has_z else 1 :])
        return [
            ring({(x, y + shift) if has_z else y + shift: w for (x, y), w in part.items()})
            for part in (law.terms, law.full_denominator())
        ]

    def change_ring(self, ring: Any) -> StepSet:
        r"""
        Return the step set with its weights converted to ``ring``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet({-1: 1, 0: 3, 1: 5}).change_ring(GF(3))
            Step set {-1: 1, 1: 2} over Finite Field of size 3
        """
        law = self._law
        if law.is_finite and not law.is_named:
            return StepSet(dict(law.terms), ring)
        return StepSet(law.map_weights(read_steps([1], ring).ring))

    def normalised(self) -> StepSet:
        r"""
        Return the step set with its weights divided by their sum, so that they are probabilities.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet({-1: 3, 2: 1}).normalised()
            Step set {-1: 3/4, 2: 1/4} over Rational Field
        """
        check_commutative(self._law.ring, "a law of probability")
        mass = self._law.ring.sum(self.weights().values())
        if is_exactly_zero(mass):
            raise ValueError("the weights sum to 0, so they cannot be made probabilities")
        shares = {letter: weight / mass for letter, weight in self._law.letters.items()}
        return StepSet(StepLaw(next(iter(shares.values())).parent(), shares))

    def reversed(self) -> StepSet:
        r"""
        Return the steps of walks read backwards: `P(1/u)`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, 3]).reversed()
            Step set {-3, 2}
            sage: StepSet("1/u + u/(1 - u)").reversed().meanders().counts(7)
            [1, 1, 2, 4, 9, 21, 51]
        """
        return StepSet(self._law.reflected())

    def period(self) -> Any:
        r"""
        Return the period: two walks with the same ends have lengths congruent modulo it.

        It is the greatest common divisor of the lengths of the bridges, if there are any.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: [StepSet(s).period() for s in ([-2, -1, 1, 2], [-2, 3], [-4, 2])]
            [1, 5, 3]
        """
        return ZZ(self._law.period())

    def drift(self) -> Any:
        r"""
        Return the drift `P'(1)`, the sum of `y p_y`. It is not divided by `P(1)`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet({-2: 1, 3: 2}).drift()
            4
            sage: StepSet("1/u + 1/(2 - u)").drift()
            0
        """
        law = self._law
        if law.is_finite:
            return law.ring.sum(y * weight for y, weight in law.rises().items())
        if law.has_long_steps:
            raise ValueError(
                "the drift of infinitely many long steps is not found; call polynomial()"
            )
        check_summable(self.walks()._model)
        return self.polynomial().derivative()(1)

    def walks(
        self,
        start: int = 0,
        end: int | None = None,
        floor: int | None = None,
        ceiling: int | None = None,
        *,
        length: int | None = None,
    ) -> Any:
        r"""
        Return the walks from ``start`` to ``end`` between ``floor`` and ``ceiling``.

        Bounds are inclusive, and ``None`` means free. A ``length`` gives the finite set of the walks
        of that length in place of the family, here and in the methods below. One altitude may be a
        symbolic variable, for :class:`formulas in it <sage_lattice.walks.families.parametric.ParametricWalks>`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).walks(start=2, floor=0, ceiling=4).counts(8)
            [1, 2, 4, 6, 12, 18, 36, 54]

        TESTS::

            sage: StepSet([-1, 1]).walks(floor=3, ceiling=2)
            Traceback (most recent call last):
            ...
            ValueError: the floor 3 is above the ceiling 2
        """
        return Walks(self, start, end, floor, ceiling)._of_length(length)

    def bridges(self, *, length: int | None = None) -> Any:
        r"""
        Return the walks from 0 to 0; with a ``length``, the finite set of those of that length.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).bridges().counts(7)
            [1, 1, 3, 7, 19, 51, 141]
        """
        return Walks(self, 0, 0)._of_length(length)

    def meanders(
        self,
        start: int = 0,
        end: int | None = None,
        ceiling: int | None = None,
        *,
        length: int | None = None,
    ) -> Any:
        r"""
        Return the walks that never go below 0; with a ``length``, the finite set of that length.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().counts(7)
            [1, 1, 2, 3, 6, 10, 20]
        """
        return Walks(self, start, end, 0, ceiling)._of_length(length)

    def excursions(self, ceiling: int | None = None, *, length: int | None = None) -> Any:
        r"""
        Return the walks from 0 to 0 that never go below 0.

        INPUT:

        - ``ceiling`` -- (optional) the largest altitude allowed; so ``excursions(6)`` has all lengths
        - ``length`` -- (optional) for the finite set of the excursions of this length

        Ask the family next for its ``counts(10)``, ``list(4)``, ``plot(4)``, ``random_element(100)``,
        ``generating_function()``, ``recurrence()``, ``asymptotics()`` or ``report()``. Narrow it by
        ``avoiding("UD")``, or refine it by ``distribution("peaks", 8)``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).excursions().counts(7)
            [1, 1, 2, 4, 9, 21, 51]
            sage: StepSet([-1, 1]).excursions(length=4).list()
            [[1, -1, 1, -1], [1, 1, -1, -1]]
        """
        return Walks(self, 0, 0, 0, ceiling)._of_length(length)

    def positive_walks(
        self, start: int = 0, end: int | None = None, *, length: int | None = None
    ) -> Any:
        r"""
        Return the walks whose inner points are positive: `G_{j,k}` of [BKKKKNW2019]_.

        A given start or end may be 0. With a free end, every point after the first is positive.
        The empty walk counts if the end is free or equals the start. A ``length`` gives the finite
        set of the walks of that length.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, -1, 1, 2]).positive_walks(end=2).counts(8)
            [0, 1, 1, 4, 9, 31, 91, 309]
        """
        return Walks(self, start, end, 0, None, positive=True)._of_length(length)


def _is_step(value: Any) -> bool:
    return isinstance(value, (Integral, tuple))


def _on_one_line(weight: Any) -> str:
    if hasattr(weight, "rows"):
        return f"[{at_a_glance(list(map(list, weight)))}]"
    return str(at_a_glance(weight))


def infinite_step_set(
    numerator: Mapping[Any, Any],
    denominator: Sequence[Any],
    base_ring: Any,
    reverse: bool = False,
    prolongation: Mapping[Step, Any] | None = None,
) -> StepSet:
    r"""
    Return the step set of a fraction in lowest terms, expanded in rising powers of `u`.

    INPUT:

    - ``numerator`` -- a dict from exponents of `u`, or pairs of exponents of `z` and `u`, to
      coefficients
    - ``denominator`` -- the list of the coefficients of its terms in `u` alone, which begins with 1
    - ``base_ring`` -- the ring of the weights
    - ``reverse`` -- whether to replace `u` by `1/u` afterwards
    - ``prolongation`` -- the other terms of the denominator, as a dict like ``numerator``

    EXAMPLES::

        sage: from sage_lattice import StepSet, infinite_step_set
        sage: infinite_step_set({-1: 1}, [1, -1], ZZ) is StepSet("1/u + 1/(1 - u)")
        True
    """
    if not denominator or not base_ring(denominator[0]) == 1:  # noqa: SIM201 (balls)
        raise ValueError(f"the denominator must begin with 1, not {list(denominator)}")
    check_ring(base_ring, commutative=True)
    terms, others = (
        {read_step(step): w for step, w in part.items()} for part in (numerator, prolongation or {})
    )
    law = StepLaw(base_ring, terms, denominator, 1, others)
    return StepSet(law.reflected() if reverse else law)
