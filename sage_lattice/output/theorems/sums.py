r"""
The closed form of a report, with its conventions and the identities that it comes from
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_lattice.algebraic.pretty import Formula, pretty
from sage_lattice.algebraic.printing.names import names_in
from sage_lattice.algebraic.printing.tree import Node, node
from sage_lattice.output.markup import Block
from sage_lattice.output.notation import displayed, factored, is_short
from sage_lattice.output.theorems.setting import Setting, listed
from sage_lattice.output.theorems.subject import Subject, Theorem

_NESTED_SUMS = 3
_SHORT = 200
_EXPANDED = "Expanding this by the binomial theorem gives the formula"


def closed_form(subject: Subject) -> Theorem:
    r"""
    Return the counts as a finite sum.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: from sage_lattice.output.theorems.sums import closed_form
        sage: closed_form(Subject(StepSet([-1, 1]).meanders())).statement[1][0]
        'a(n) = binomial(n, floor(n/2))'

    TESTS:

    The proof shows every radical::

        sage: from sage_lattice import AlgebraicSeries
        sage: A = AlgebraicSeries("F = 1/sqrt(1 - 4*z) + 1/sqrt(1 - 8*z) + 1/sqrt(1 - 12*z)")
        sage: closed_form(Subject(A)).proof()[1][0]
        'F(z) = 1/sqrt(1 - 12*z) + 1/sqrt(1 - 8*z) + 1/sqrt(1 - 4*z)'
    """
    form, call = subject.call("closed_form")
    depth, letter = int(form.nested_sums()), subject.notation.formula("a").text()

    def as_index(part: Node) -> Node | None:
        is_count = part.kind == "apply" and part.parts[0] == node("name", letter)
        return node("subscript", *part.parts) if is_count else None

    lines = Formula(form.statement.tree(name=letter).replaced(as_index)).lines()
    rows = [line for line in lines if line.tree.kind != "text"]
    lead = "We have" if len(rows) > 1 else subject.say("For all `n >= 0`,")
    statement: list[Block] = [lead, displayed(rows)]
    remarks = form.conventions()
    if characteristic := subject.series.base_ring().characteristic():
        remark = "The formula is evaluated in characteristic `0`, and then reduced modulo"
        remarks.append(subject.say(f"{remark} `{characteristic}`."))
    statement += [" ".join(remarks)] * bool(remarks)
    if depth > _NESTED_SUMS and subject.options.max_degree is None:
        statement = []
    values = {"text": repr(form), "nested_sums": depth}
    summary = f"The counts are given by `{depth}` nested sums."
    return Theorem(statement, lambda: _proof(subject, form), values, [call], summary)


class _Target(NamedTuple):
    """The series that a derivation expands: its letter, its term, and how its equation is cited."""

    letter: str
    term: str
    equation: str
    #: The weights in the data of a derivation are those of this lift.
    lift: Any


def _proof(subject: Subject, form: Any) -> list[Block]:
    kind, _, data = derivation = form.derivation()
    # The formula of a section comes from the whole series, or else from its own equation.
    is_whole, section = subject.is_section and "sections" in data, (subject.stride, subject.first)
    if is_whole and kind == "periodic" and (data["period"], data["residue"]) == section:
        derivation, is_whole = data["inner"], False  # the series that it expands is F itself
    names = "F", "a[n]", subject.cited("equation", "the minimal equation of `F`")
    if is_whole:
        names = "W", "w[n]", "the minimal equation of `W`"
    *blocks, last = _derived(subject, _Target(*names, form.statement.lift), derivation)
    last += ", at the length `$length`." if is_whole else "."
    last += " The first values are counted directly." * bool(form.statement.initial)
    return [*blocks, subject.say(last, length=subject.length)]


def _derived(subject: Subject, target: _Target, derivation: Any) -> list[Any]:
    """The blocks of a derivation. The last is a sentence that lacks its full stop."""
    kind, words, data = derivation
    return _DERIVATIONS[kind](subject, target, data) if kind in _DERIVATIONS else [words[:-1]]


def _free(subject: Subject, target: _Target, data: Any) -> list[Any]:
    setting = Setting(subject)
    rise = None if setting.model.end is None else setting.model.end - setting.model.start
    if setting.law.has_long_steps:
        steps = f"{setting.P}(z, {1 if rise is None else 'u'})"
        monomial = "z^n" if rise is None else f"z^n*u^({rise or '$zero'})"
        value = f"sum(coefficient({monomial}, {steps}^m), m, 0, n)"
    else:
        value = f"{setting.P}(1)^n" if rise is None else _rising(setting, rise)
    return [
        subject.say("Any step may follow any other, so"),
        subject.show(f"{target.term} = {value}"),
        _EXPANDED,
    ]


def _rising(setting: Setting, rise: Any) -> str:
    """The template of the weight of the free walks with this rise."""
    return f"coefficient(u^({rise or '$zero'}), {setting.P}(u)^n)"


def _reflection(subject: Subject, target: _Target, data: Any) -> list[Any]:
    setting = Setting(subject)
    model, weights, term = setting.model, setting.law.rises(), target.term
    j, k = model.start, model.end
    reason = (
        "Reflecting a walk after its first visit to `-1` matches the walks that cross the floor "
        "with free walks"
    )
    if k is not None:
        value = f"{_rising(setting, k - j)} - $ratio*{_rising(setting, k + j + 2)}"
        reason += (
            ", up to a constant factor in the weight. So" if weights[-1] != weights[1] else ". So"
        )
    else:
        value = f"sum({_rising(setting, 'k')}, k, {-j}, {j + 1})"
        reason += ". The differences telescope in the sum over the final altitude, so"
    if model.strict:
        term, value = term.replace("n", "n + 1"), f"$up*{value}"
        reason = (
            f"After its first step a positive walk is a walk above a floor, one higher. {reason}"
        )
    ratio = subject.notation.formula(f"($down/$up)^{j + 1}", down=weights[-1], up=weights[1])
    with suppress(ArithmeticError, TypeError, ValueError):
        ratio = (weights[-1] / weights[1]) ** (j + 1)
    shown = subject.show(f"{term} = {value}", ratio=ratio, up=weights[1])
    return [subject.say(reason), shown, _EXPANDED]


def _roots(subject: Subject, target: _Target, data: Any) -> list[Any]:
    setting = Setting(subject)
    # For symmetric steps, the inverses of the large roots are the small ones.
    is_small = data["side"] == "small" or (setting.is_symmetric and setting.model.end is not None)
    number = setting.law.c if is_small else setting.law.d
    if not 0 < number < Infinity:
        return [
            f"By {subject.cited('series', 'the kernel method')} the series is built from the "
            "factors of the kernel, which the logarithm of the kernel gives in coefficients of "
            f"powers of the step polynomial [@BF2002]. {_EXPANDED}"
        ]
    root, monomial = ("u[{}]^m", "u^(-m)") if is_small else ("v[{}]^(-m)", "u^m")
    power_sum = f"sum({root.format('i')}, i, 1, {number})" if number > 1 else root.format(1)
    roots = "small root" if is_small else "inverse of the large root"
    if number > 1:
        roots = "power sums of the " + (
            "small roots" if is_small else "inverses of the large roots"
        )
    roots += f" `{listed(root[0], number)}`"
    opening = (
        f"By {subject.cited('series', 'the kernel method [@BF2002]')}"
        + ", applied to the walks read backwards" * (not is_small)
        + ", and by Newton's identities" * (number > 1)
        + f", `{setting.series}` is built by sums and products from the {roots} of the kernel"
        + f", and from `1/(1 - {setting.steps.replace('u)', '1)')})`"
        * (is_small and setting.model.end is None)
        + ". In "
        + f"the logarithm of the factored kernel, only the {'small' if is_small else 'large'} roots give "
        + f"{'negative' if is_small else 'positive'} powers of `u`. So for `m >= 1`,"
    )
    identity = f"{power_sum} = m*sum(coefficient({monomial}, ({setting.steps})^k)/k, k, 1, oo)"
    closing = (
        "as in Lagrange inversion; compare [@BKKKKNW2019, Section 4]. The binomial theorem turns "
        "each coefficient into a finite sum, and a product of series into a convolution. This gives "
        "the formula"
    )
    return [subject.say(opening), subject.show(identity, ","), closing]


def _has_stand_ins(subject: Subject, target: _Target) -> bool:
    """Whether the derivation uses a name that the reader lacks, as ``theta`` for ``sqrt(2)``."""
    known = {"pi", "e", *subject.notation.names, *names_in(subject.series.base_ring())}
    return not target.lift.names() <= known


def _in_t(subject: Subject, target: _Target, function: Any, letter: str = "t") -> Formula | None:
    """A rational function of one variable, if it is short and its weights are the user's own."""
    if _has_stand_ins(subject, target):
        return None
    name = {str(function.parent().gen()): subject.notation.formula(letter).text()}
    written = min(
        (pretty(f, rename=name) for f in (factored(function), function)),
        key=lambda f: len(f.text()),
    )
    return written if is_short(written, _SHORT) else None


def _lagrange(
    subject: Subject, target: _Target, data: Any, opening: str, **values: Any
) -> list[Any]:
    phi, function = (_in_t(subject, target, data[key]) for key in ("phi", "function"))
    equations = f"t = z*phi(t), {target.letter}(z) = R(t)"
    blocks: list[Block] = [subject.say(opening, **values)]
    if phi is None or function is None:
        blocks += [
            subject.show(equations, ""),
            subject.say("with rational functions `phi` and `R`."),
        ]
    else:
        blocks += [
            subject.show(equations, ","),
            "where",
            subject.show("phi(t) = $phi, R(t) = $function", phi=phi, function=function),
        ]
    inversion = f"{target.term} = coefficient(t^(n - 1), diff(R, 1)(t)*phi(t)^n/n)"
    return [
        *blocks,
        subject.say("By Lagrange inversion [@FS2009, Section A.6], for `n >= 1`,"),
        subject.show(inversion),
        _EXPANDED,
    ]


def _parameter(subject: Subject, target: _Target, data: Any) -> list[Any]:
    setting = Setting(subject)
    opening = (
        f"The two small roots of the kernel satisfy `{setting.P}(u[1]) = {setting.P}(u[2])`. Divided "
        "by `u[1] - u[2]`, this equation is linear in `u[1] + u[2]`. So `z` and every symmetric "
        "function of the two roots are rational in `t = -u[1]*u[2]/$lowest`. By "
        f"{subject.cited('series', 'the kernel method [@BF2002]')} this gives"
    )
    return _lagrange(subject, target, data, opening, lowest=setting.law.rises()[-2])


def _scheme(subject: Subject, target: _Target, data: Any) -> list[Any]:
    opening = (
        f"Put `t = z^({data['scheme'].exponent()})*({target.letter}(z) - $constant)` in "
        f"{target.equation}. It becomes linear in `z`, and gives"
    ).replace(" - $constant", " - $constant" * bool(data["constant"]))
    return _lagrange(subject, target, data, opening, constant=target.lift.shown(data["constant"]))


def _fuss(subject: Subject, target: _Target, data: Any) -> list[Any]:
    opening = (
        f"Put `z = t/phi(t)` in {target.equation}. It has a root that is rational in `t`, and no "
        "other root is a power series in `z`. This gives"
    )
    return _lagrange(subject, target, data, opening)


def _rational(subject: Subject, target: _Target, data: Any) -> list[Any]:
    if (function := _in_t(subject, target, data["function"], "z")) is None:
        opening = f"By {target.equation} the series is rational."
        return [f"{opening} {_EXPANDED}"]
    opening = subject.say(f"By {target.equation},")
    return [opening, subject.show(f"{target.letter}(z) = $value", value=function), _EXPANDED]


def _trees(subject: Subject, target: _Target, data: Any) -> list[Any]:
    skipped, term = data["skipped"], target.term
    rest = f"z^{skipped - 1}*Y(z) = sum({term}*z^n, n, {skipped}, oo)"
    opening = f"Let `{rest}`. By {target.equation}, `Y` solves a fixed point equation"
    closing = (
        "So it counts plane trees in which a term with `z^i*Y^j` is a node of size `i` with `j` "
        "children. The cycle lemma counts these trees by their numbers of nodes of each kind, which "
        "is the formula of Flajolet and Soria [@FS2009]. This gives the sum"
    )
    letter = subject.notation.formula("Y").text()
    right_side = PolynomialRing(target.lift.field, "z, F")(dict(data["nodes"]))
    written = pretty(right_side, rename={"F": letter})
    if _has_stand_ins(subject, target) or not is_short(written, _SHORT):
        return [f"{opening} with a polynomial on the right. {closing}"]
    return [subject.say(f"{opening}, namely"), subject.show("Y = $value", value=written), closing]


def _catalan(subject: Subject, target: _Target, data: Any) -> list[Any]:
    values = {key: _in_t(subject, target, data[key], "z") for key in ("head", "factor", "argument")}
    opening = f"Let `C = 1 + t*C^2` be the series of the Catalan numbers. By {target.equation},"
    closing = (
        "The coefficient of `t^m` in `C(t)` is `binomial(2*m, m)/(m + 1)`. Expanding each term by "
        "the binomial theorem gives the formula"
    )
    if None in values.values():
        return [f"{opening} the series is linear in `C` at a rational function of `z`. {closing}"]
    shown = subject.show(f"{target.letter}(z) = $head + $factor*C($argument)", **values)
    return [subject.say(opening), shown, closing]


def _hermite(subject: Subject, target: _Target, data: Any) -> list[Any]:
    functions, right = {"rational": data["rational"]}, ["$rational"] * bool(data["rational"])
    for i, (factor, radicand) in enumerate(data["radicals"]):
        functions |= {f"factor{i}": factor, f"radicand{i}": radicand}
        right.append(f"$factor{i}/sqrt($radicand{i})")
    values = {key: _in_t(subject, target, f, "z") for key, f in functions.items() if f}
    closing = (
        "Partial fractions and Hermite reduction leave only the coefficients of the inverse square "
        "roots, which the binomial theorem expands."
        if data["radicals"]
        else "We expand its partial fractions."
    ) + f"{data['names']} This gives the formula"
    if None in values.values() or not right:
        kind = "linear in square roots of polynomials" if data["radicals"] else "rational"
        return [f"By {target.equation}, the series is {kind}. {closing}"]
    shown = subject.show(f"{target.letter}(z) = {' + '.join(right)}", **values)
    return [subject.say(f"By {target.equation},"), shown, closing]


def _periodic(subject: Subject, target: _Target, data: Any) -> list[Any]:
    opening = (
        f"By {target.equation}, `{target.letter}(z) = z^{data['residue']}*V(z^{data['period']})` for "
        "a power series `V`, with some coefficients `v[n]`."
    )
    inner = target._replace(letter="V", term="v[n]", equation="the equation of `V`")
    first, *rest = _derived(subject, inner, data["inner"])
    return [subject.say(f"{opening} {first}"), *rest]


_DERIVATIONS = {
    "catalan": _catalan,
    "fuss": _fuss,
    "hermite": _hermite,
    "periodic": _periodic,
    "free": _free,
    "reflection": _reflection,
    "roots": _roots,
    "parameter": _parameter,
    "scheme": _scheme,
    "rational": _rational,
    "trees": _trees,
}
