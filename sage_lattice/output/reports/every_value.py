r"""
The report on the families with a symbolic altitude: theorems for all its values
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple, cast

from sage.symbolic.ring import SR

from sage_lattice.algebraic.pretty import pretty
from sage_lattice.algebraic.printing.names import names_in
from sage_lattice.formulas.parametric.moving import MovingModel
from sage_lattice.formulas.parametric.results import AltitudeParameter
from sage_lattice.formulas.parametric.solution import SolutionInPosition
from sage_lattice.output.descriptions import WalkSum, describe, family_of
from sage_lattice.output.markup import Block, quoted
from sage_lattice.output.notation import Notation, displayed, enumerated, step_polynomial
from sage_lattice.output.reports.document import Part, Report
from sage_lattice.output.reports.report import NOT_PRINTED, assembled, chosen_parts
from sage_lattice.output.theorems.riordan import described_pair
from sage_lattice.output.wording import constraints, statistic_in_words, total_of
from sage_lattice.support.deadline import NO_RESULT, as_seconds, isolated, within
from sage_lattice.support.limits import MAX_PRINTED

_TITLES = {
    "recurrence": "Recurrence",
    "root_expression": "Formula in the roots",
    "generating_function": "Generating function",
    "closed_form": "Closed form",
    "asymptotics": "Asymptotics",
    "riordan_array": "Riordan array",
}

_NETWORK = (
    "A point is an altitude{states}. Beyond the altitudes that the model names, the moves between "
    "points repeat with the period `$stride`. Let `M(u)` be their matrix, where `u` marks a rise by one "
    "period. Then"
)
_ARGUMENTS = {
    "end": "By their last step, the series of the walks to the far points form the row "
    "`R(u)/(1 - M(u))`, where the Laurent polynomial `R(u)` holds what enters and leaves near the "
    "start. This row converges at the {near} roots of the determinant, so its poles there cancel: this "
    "is the kernel method [@BF2002] [@ABBG2020]. Past the polynomial part, its coefficients are "
    "combinations of the powers of {outward}.",
    "start": "By their first step, the series of the walks from the far points satisfy the linear "
    "recurrence whose matrix is `1 - M(u)`, with a periodic term for the walks that stop or jump at "
    "once. They have no pole at `z = 0`, however far they start, which rules out the {far} roots. So "
    "they are combinations of 1 and of the powers of {inward}.",
    "barrier": "The walks that cross the barrier are a first passage through it, followed by a walk "
    "with no barrier. By their first steps, both satisfy the recurrence whose matrix is `1 - M(u)` in "
    "the distance to the barrier. The first is a combination of the powers of {outward}, and the "
    "second of 1 and the powers of {inward}. Take their products from the series with no barrier.",
}
_CLOSING = (
    "With the multiplicities of the roots, this gives a recurrence of order at most `$bound`. It holds "
    "for `$proved`, {why}. Each value follows exactly from the kernel method, in the roots. A factor of the "
    "characteristic polynomial can be dropped if what remains holds at one index in each class, as the "
    "error is a geometric sequence. Exact reductions by the equations of the roots give the stated "
    "recurrence in this way{lower}."
)
_MARKED = (
    " Here each step carries the weight of the final altitude to the power of its rise, and the series "
    "has that weight to the power of the start as a further factor."
)
_SUMMED = (
    " The first step also writes the total of a power of the statistic in itself, by the same matrix, "
    "and in the lower powers times powers of the start. So each power raises the degrees of the "
    "polynomial factors by the multiplicity of their base, plus 1."
)
_PASSAGES = (
    "Take the strip from the altitude `$last` to the barrier. Beyond that altitude the moves repeat, so "
    "the kernel method gives the series of the walks from there that first come back at each point, or "
    "stop. Count each of these detours as one move. "
)
_STRIP = (
    "Let `T` be the matrix of the moves between the points of the strip, where a point is an "
    "altitude{states}. By Cramer's rule the series "
    "is a quotient, of a bordered determinant by `det(1 - T)`. Expand both by their rows, one altitude "
    "after the other. The later rows depend only on the set of the nearby columns that are taken, and "
    "at most `$bound` such sets occur. So once the rows are past the altitudes that the model names, one "
    "more period multiplies a vector of this size by a fixed matrix, and both determinants satisfy "
    "recurrences of at most this order. So do the errors of the stated recurrences. By exact computation "
    "these vanish on that many terms of each class, and on all the earlier ones; hence they always do."
)
_EIGENVALUES = (
    "Let `p[i]` be the series in `z` of the steps that rise by `i` units, and count the altitudes in "
    "these units from the lowest, after a step that positivity forces is set aside. The powers of "
    "`t = sqrt(p[1]/p[-1])` make the transfer matrix symmetric and tridiagonal. With `L - 1` altitudes, "
    "its eigenvectors are sines of the multiples of `x = j*pi/L`, for `0 < j < L`. So the series from `s` "
    "to `e` is the sum of the `2/L*t^(e - s)*sin((s + 1)*x)*sin((e + 1)*x)/(1 - p[0] - "
    "2*sqrt(p[1]*p[-1])*cos(x))`. By Perron and Frobenius, the positive pole for `j = 1` dominates, with "
    "its turns by the period of the lengths."
)
_LAPLACE = (
    " As bounds recede, the sum becomes an integral over `x`, and Laplace's method at `x = 0` gives "
    "the statement."
)
_PROOFS = {
    "root_expression": "The generating function of the solution of the recurrence is rational, and "
    "partial fractions give its terms. The roots of its characteristic polynomial are {roots}.",
    "generating_function": "Solve the recurrence by partial fractions. The kernel is quadratic, and "
    "its small root is the solution that has no pole at `z = 0`.",
    "asymptotics": "The solution of the recurrence is rational in `z` and one square root. So its "
    "singularities are among the zeros of its denominators and of the discriminant, which do not "
    "depend on `$k`. At each of them, in the order of their moduli, expand the roots exactly, and their "
    "powers by the binomial theorem. The first circle with a singular term gives the statement, by the "
    "transfer theorem [@FS2009, Theorem VI.5].",
    "riordan_array": "By the recurrence, of order 1, the series form a geometric sequence. Its first "
    "two terms give the pair.",
}


class SymbolicFamily(NamedTuple):
    r"""
    The ``families``, one of them, the ``role`` and the value of their symbolic altitude, and their solution.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks(end=var("k")).report(parts=[])["model"].title  # indirect doctest
        'Model'
    """

    families: Any
    sample: Any
    role: str
    altitude: Any
    parameter: AltitudeParameter
    moving: Callable[[], MovingModel]
    solution: Callable[[], SolutionInPosition]


class _EveryValueAuthor:
    def __init__(self, source: SymbolicFamily) -> None:
        self.source, self.k, self.is_stated = source, source.parameter.symbol, False
        names = {*describe(source.sample).parameters, source.parameter.name}
        self.notation = Notation(names, names_in(source.sample.base_ring()))
        self.walks = cast(WalkSum, describe(source.sample).meaning)
        self.say = partial(self.notation.say, k=self.k)

    def model(self) -> Part:
        family, role = family_of(self.source.sample), self.source.role
        levels = {a: getattr(family.model, a) for a in ("start", "end", "floor", "ceiling")}
        levels[role] = self.source.altitude
        above = "are strictly above" if family.model.strict else "never go below"
        inner = " in between" if levels["end"] is not None else " after the start"
        words = {
            "start": "start at `$start`",
            "end": "end at `$end`",
            "floor": f"{above} `$floor`{inner * family.model.strict}",
            "ceiling": "never go above `$ceiling`",
        }
        bounds = enumerated([words[a] for a, level in levels.items() if level is not None])

        law, walks = family.steps, self.walks
        meaning = f"the {'total weight of the' if family.is_weighted else 'number of'} walks"
        if (summed := walks.statistic) is not None:
            quantity = statistic_in_words(family, summed, quoted)
            meaning = f"the {total_of(quantity, walks.power, not family.is_weighted)} walks"
        sentences = [
            self.say(f"The walks {bounds}.", **levels),
            *constraints(family, summed, self.notation.mention),
            self.say(
                "The weight of a walk is the product of the weights along it. "
                * family.is_weighted
                + f"Let `a(n, $k)` be {meaning} of length `n`, and let `A($k)` be their generating "
                "function in `z`. A root of "
                "a kernel is small if it tends to 0 with `z`, and large if it tends to infinity."
                + " Any other one is small if the steps down are unbounded, and large otherwise."
                * (not law.is_finite)
            ),
        ]
        steps = step_polynomial(law, self.notation.letters("z u"))
        blocks: list[Block] = [
            self.say(
                f"The weights of the steps are the coefficients of the following, where `u` marks "
                f"the rise{' and `z` the length' * law.has_long_steps}:"
            ),
            self.notation.show(f"P({'z, ' * law.has_long_steps}u) = $steps", steps=steps),
            " ".join(sentences),
        ]
        values = {a: None if level is None else str(level) for a, level in levels.items()}
        return Part("model", "Model", tuple(blocks), values=json.dumps(values))

    def _recurrence_proof(self) -> list[Block]:
        solution, parameter = self.source.solution(), self.source.parameter
        moving, bound = solution.moving, max(each.bound for each in solution.sequences)
        has_states = not moving.is_plain
        states = " with a state of the automaton that reads the walks" * has_states
        if self.walks.statistic is not None and not moving.summed:
            states += " and carries the powers of the statistic, on which each step acts linearly"
        if moving.is_quotient:
            text = _PASSAGES * (moving.kind != "strip") + _STRIP.format(states=states)
            return [self.say(text, bound=bound, last=moving.sign * moving.bottom)]
        kinds = [("small", "the small roots"), ("large", "the inverses of the large roots")]
        (near, inward), (far, outward) = kinds[:: moving.sign]
        threshold = solution.sequences[0].threshold
        value = parameter.slope * (threshold - parameter.offset)
        lower = ", and check it at the earlier indices" * (threshold > solution.first)
        text = _ARGUMENTS[moving.kind].format(near=near, far=far, inward=inward, outward=outward)
        why = (
            "by the degrees of the entries of the inverse of `1 - M(u)` and the sizes of the steps"
        )
        text += _MARKED * (moving.mark != 1) + _SUMMED * bool(moving.summed)
        if not has_states:
            why = (
                "as the series are sums of products of complete symmetric polynomials in the roots "
                "[@BKKKKNW2019, Proposition 3.2 and Theorem 4.1], whose degrees are then positive"
            )
        closing = _CLOSING.format(lower=lower, why=why)
        closing = closing.replace("$proved", f"$k {'>=' if parameter.slope > 0 else '<='} {value}")
        determinant = moving.kernel_matrix(moving.sign, solution.stride).determinant()
        u = SR.symbol(self.notation.letters("u")[0])
        top, bottom = (
            SR.sum(
                solution.roots.symbolic(solution.roots.scalar(c), False) * u**i
                for i, c in enumerate(moving.scalars.by_powers(part))
            )
            for part in (determinant.numerator(), determinant.denominator())
        )
        return [
            self.say(_NETWORK.format(states=states), stride=solution.stride),
            self.notation.show("det(1 - M(u)) = $value", value=(top / bottom).expand()),
            self.say(f"{text} {closing}", bound=bound),
        ]

    def part(self, name: str) -> Part:
        result = getattr(self.source.families, name)()
        opening = "The generating functions satisfy"
        if name == "riordan_array":
            kind, lines = described_pair(result, self.notation.letters("g f"), "z")
            opening = (
                f"The numbers `a(n, $k)` form a {kind}: `A($k) = g(z)*f(z)^$k` for `$k >= 0`, with"
            )
        else:
            lines = pretty(result).lines()
            opening = {
                "closed_form": "The counts are",
                "asymptotics": "For each fixed `$k`, as `n -> oo`,",
            }.get(name, opening)
        moving, proof = self.source.moving, list[Block]()
        if name == "recurrence":
            proof = self._recurrence_proof()
        elif name == "asymptotics" and moving().is_spectral:
            proof = [self.say(_EIGENVALUES + _LAPLACE * (moving().kind != "strip"))]
        elif name == "closed_form":
            proof = [result.proof()]
        else:
            named = "products of the roots of the kernel, as substitution shows"
            roots = named if moving().is_quotient else "those named in its proof"
            proof = [self.say(_PROOFS[name].format(roots=roots))]
        if not self.is_stated and name != "recurrence" and "the recurrence" in proof[0]:
            stated = displayed(pretty(self.source.families.recurrence()).lines())
            proof = ["First, the series satisfy", stated, *self._recurrence_proof(), *proof]
        text, typeset = displayed(lines)
        blocks: list[Block] = [self.say(opening), (text, typeset)]
        if len(text) > MAX_PRINTED:
            blocks = [NOT_PRINTED]
        return Part(name, _TITLES[name], tuple(blocks), "", json.dumps(text), argument=tuple(proof))


def report(source: SymbolicFamily, parts: Iterable[str] | None, seconds: float | None) -> Report:
    r"""
    Return the report on all the families.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 0, 1]).meanders(end=var("k")).report().omitted()  # indirect doctest
        {}
    """
    names = chosen_parts(parts, _TITLES, "this report")
    return isolated(partial(_written, source, names, as_seconds(seconds), parts is not None))


def _written(
    source: SymbolicFamily, names: list[str], seconds: float | None, is_chosen: bool
) -> Report:
    author, variable = _EveryValueAuthor(source), source.parameter.name
    own = "B" if variable == "A" else "A"
    code = ["from sage_lattice import *", f'{variable} = var("{variable}")']
    code.append(f"{own} = {source.families.construction_code()}")
    parts = [author.model()]
    for name in filter(names.__contains__, _TITLES):
        try:
            parts.append(within(seconds, partial(author.part, name)))
        except NO_RESULT as error:
            if is_chosen or name != "riordan_array":
                parts.append(Part(name, _TITLES[name], reason=" ".join(str(error).split())))
        else:
            code.append(f"{own}.{name}()")
            author.is_stated |= name == "recurrence"
    return assembled(f"{source.families}, for every {variable}", parts, "\n".join(code))
