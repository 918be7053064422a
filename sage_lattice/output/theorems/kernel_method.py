r"""
The kernel method, written out for one plain family

The theorem gives the generating function in the roots of the kernel where the weights allow it,
and otherwise in the kernel's factors. A strip has a linear system instead.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from sage.symbolic.ring import SR

from sage_lattice.algebraic.pretty import Formula, pretty
from sage_lattice.formulas.root_expressions import root_expression
from sage_lattice.kernel.models.summability import check_summable
from sage_lattice.output.markup import Block
from sage_lattice.output.notation import enumerated, is_short
from sage_lattice.output.theorems.setting import LISTED, Setting, listed
from sage_lattice.output.theorems.subject import Subject, Theorem

#: A statement and its proof.
_Proved = tuple[list[Block], list[Block]]

#: The largest number of characters of a formula whose symmetric functions are written out.
_EXPLICIT = 130


def theorem(subject: Subject) -> Theorem:
    r"""
    Return the generating function of a plain family in the kernel's roots or factors.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: from sage_lattice.output.theorems.kernel_method import theorem
        sage: theorem(Subject(StepSet([-2, -1, 1, 2]).positive_walks(end=1))).statement[-1][0]
        'F(z) = u_1 + u_2'
    """
    setting = Setting(subject)
    model = setting.model
    check_summable(model)
    if model.is_empty:
        case = _empty
    elif model.is_strip:
        case = _strip
    elif model.floor is None or setting.law.c <= 0:
        case = _residues if setting.has_roots else _free
    else:
        case = _by_roots if setting.has_roots else _by_factors
    statement, proof = case(setting)
    return Theorem([*setting.normalisation, *statement], lambda: proof, None, [])


def _stated(setting: Setting, value: str, end: str = ".", /, **values: Any) -> Block:
    return setting.show(f"{setting.series} = {value}", end, "series", **values)


def _monomials(letter: str, roots: str) -> str:
    if "," not in roots:
        return f"`{letter}[m] = ({roots})^m`"
    return f"`{letter}[m]` is the sum of all monomials of degree `m` in `{roots}`"


def _empty(setting: Setting) -> _Proved:
    proof = "Within the barriers, no sum of the rises leads from the start to the end."
    return ["There is no walk, so", _stated(setting, "0")], [proof]


def _strip(setting: Setting) -> _Proved:
    model, top = setting.model, setting.model.ceiling
    statement = (
        f"Let `T` be the matrix with the entries `T[i, k] = coefficient(u^(k - i), {setting.steps})` "
        f"for `i` and `k` from `0` to `{top}`. Let `G[k](z)` be the entry of `(1 - T)^(-1)` in row "
        f"`{model.start}` and column `k`"
        + ", and `E(z)` that in row and column `0`" * model.strict
        + ". The generating function is rational, namely"
    )
    proof = (
        "The entry `T[i, k]` is the weight of the steps from `i` to `k`, with `z` marking the "
        "length. So the entries of `(1 - T)^(-1) = 1 + T + T^2 + ...` count the walks that stay "
        f"between `0` and `{top}`, by their first and last altitudes. "
        + f"{setting.cut} " * model.strict
        + "By Cramer's rule the entries are rational, with the denominator `det(1 - T)`."
    )
    return [setting.say(statement), _stated(setting, setting.ending)], [setting.say(proof)]


def _sequences(setting: Setting) -> str:
    """The proof of the series of walks that no barrier hinders."""
    model = setting.model
    return (
        ("A walk is any" if model.floor is None else "No step goes down, so the floor allows any")
        + " sequence of steps. With `u` marking the final altitude, the series of these sequences "
        + f"is `G(z, u) = u^{model.start}/K(z, u)`"
        + ", with some coefficient `G[k](z)` at `u^k`" * (model.end is not None)
        + f". {setting.cut}"
    )


def _free(setting: Setting) -> _Proved:
    model, proof = setting.model, _sequences(setting)
    value = "1/K(z, 1)"
    if model.end is not None:
        value = f"coefficient(u^({model.end - model.start or '$zero'}), 1/K(z, u))"
    if model.strict:
        value = "2 - K(z, 0)" if model.start == model.end else f"K(z, 0)*{value}"
        proof += " Here `E(z) = 1/K(z, 0)`."
    statement = [setting.say(f"With the kernel {setting.kernel},"), _stated(setting, value)]
    return statement, [setting.say(proof)]


def _residues(setting: Setting) -> _Proved:
    """The walks with no barrier and a given end."""
    law, end = setting.law, setting.model.end or 0
    letter, number, sign = ("u", law.c, "") if end <= 0 else ("v", law.d, "-")
    root = f"{letter}[{'i' if number > 1 else 1}]"
    above, below = f"{root}^{max(-end - 1, 0)}", f"{root}^{max(end + 1, 0)}"
    if law.has_long_steps:
        term = f"{above}/({below}*K[u](z, {root}))"
        reason = ", in which `K[u]` is the partial derivative"
    else:
        term = f"z*{above}*diff({root}, 1)(z)/{below}"
        reason = (
            ", since differentiating `K(z, u(z)) = 0` shows that the residue of `1/K` at a root "
            "`u(z)` is `z*diff(u, 1)(z)`"
        )
    side, kind = ("Inside", "small") if end <= 0 else ("Outside", "large")
    proof = (
        f"{_sequences(setting)} By Cauchy's formula this coefficient is the integral of "
        f"`u^({-end - 1})/K(z, u)` over the circle `abs(u) = 1`, divided by `2*pi*I`. For small `z` "
        f"the circle separates the small roots from the large ones. {side} it the only poles are the "
        f"{kind} roots, and they are simple. The residue theorem gives (#series){reason}; compare "
        "[@BF2002]."
    )
    value = sign + (f"sum({term}, i, 1, {number})" if number > 1 else term)
    return [*setting.roots(with_large=end > 0), _stated(setting, value)], [setting.say(proof)]


def _meaning(setting: Setting) -> str:
    start = setting.model.start
    return f"the generating function of the walks from `{start}` to `k` that never go below `0`"


def _by_roots(setting: Setting) -> _Proved:
    c, j, say = setting.law.c, setting.model.start, setting.say
    factors = "*".join(f"(u - u[{i}])" for i in range(1, c + 1))
    factors = factors if c <= 2 else f"product(u - u[i], i, 1, {c})"
    quotient = f"sum(h[{j} - i]*u^i, i, 0, {j})*" * bool(j)
    small = _monomials("h", listed("u", c))
    proof = setting.functional_equation(
        f"Let `G[k](z)` be {_meaning(setting)}, and let `G(z, u) = sum(G[k](z)*u^k, k, 0, oo)`."
    )
    proof += [
        say(
            f"Multiplied by `u^{c}`, the right side of (#functional) is `u^{j + c}` minus a "
            + (f"polynomial in `u` of degree below `{c}`" if c > 1 else "series in `z`")
            + f". It vanishes at the {'distinct small roots' if c > 1 else 'small root'}, where "
            "the kernel vanishes and `G` converges for small `z`. This determines it "
            "[@BF2002, Theorem 2], and so"
        ),
        setting.show(
            f"G(z, u) = {factors}/(u^{c}*K(z, u))*{quotient}1", "," if j else ".", "solved"
        ),
    ]
    general, reasons = _in_symmetric_functions(setting)
    last = f"where {small}. " * bool(j) + f"{setting.cut} {reasons}"
    if (explicit := _explicit(setting)) is not None:
        with_large = f"{setting.letters('v')[0]}_" in explicit.text()
        if "[" in general.replace("u[", ""):
            shown = setting.show(f"{setting.series} = {general}", ",")
            closing = "which is (#series)" + (
                ", as (#solved) for the start `0` and `u = 0` is `E(z) = $excursions`"
                * ("E(" in general)
            )
            proof += [say(last), shown, say(f"{closing}.", excursions=_excursions(setting))]
        else:
            proof.append(say(f"{last} (#series)."))
        return [*setting.roots(with_large), _stated(setting, "$value", value=explicit)], proof
    with_large = "g[" in general and not setting.is_symmetric
    inverses = listed("1/v", setting.law.d) if with_large else listed("u", c)
    meanings = {"h[": small, "g[": _monomials("g", inverses), "E(": "`E(z) = $excursions`"}
    used = [meaning for mark, meaning in meanings.items() if mark in general]
    statement = [*setting.roots(with_large), _stated(setting, general, "," if used else ".")]
    statement += [say(f"where {enumerated(used)}.", excursions=_excursions(setting))] * bool(used)
    return statement, [*proof, say(f"{last} (#series).")]


def _excursions(setting: Setting) -> Formula:
    """The value of G at u = 0, for walks from 0."""
    law, c = setting.law, setting.law.c
    roots = "*".join(f"u[{i}]" for i in range(1, c + 1))
    roots = roots if c < LISTED else f"product(u[i], i, 1, {c})"
    lowest = setting._laurent(law.between(-c, -c), c)
    return setting.formula(f"{'' if c % 2 else '-'}{roots}/$lowest", lowest=lowest)


def _in_symmetric_functions(setting: Setting) -> tuple[str, str]:
    """The template of the series in h, g and E, and the words that lead from G to it."""
    model, c, d = setting.model, setting.law.c, setting.law.d
    j, k, strict = model.start, model.end, model.strict
    if k is None:
        top, rest = ("(1 - u[1])", "") if c == 1 else ("1", f"*product(1 - u[i], i, 1, {c})")
        value = f"{top}/(K(z, 1){'*E(z)' * strict}){f'*sum(h[m], m, 0, {j})' * bool(j)}{rest}"
        return value, f"Putting `u = 1`{' and `u = 0`' * strict} in (#solved) gives"
    if k == j == 0:
        return "2 - 1/E(z)" if strict else "E(z)", "Putting `u = 0` in (#solved) gives"
    excursions = "Let `E(z)` count the excursions. " * (not strict)
    if k == 0:
        reasons = f"{excursions}Putting `u = 0` in (#solved) gives `G[0](z) = h[{j}]*E(z)`, and so"
        return f"h[{j}]" + "*E(z)" * (not strict), reasons
    if setting.is_symmetric:
        others, factor, inverses = "the inverses of the small ones", "u[i]*u", listed("u", c)
    else:
        others, factor, inverses = f"`{listed('v', d)}`", "u/v[i]", listed("1/v", d)
    reasons = (
        f"{excursions}The other roots of the kernel are {others}. So the quotient in (#solved) is "
        f"`E(z)/product(1 - {factor}, i, 1, {d}) = E(z)*sum(g[m]*u^m, m, 0, oo)`, where "
        f"{_monomials('g', inverses)}. The coefficient of `u^{k}` gives"
    )
    if not j:
        return "E(z)*" * (not strict) + f"g[{k}]", reasons
    return f"E(z)*sum(h[{j} - i]*g[{k} - i], i, 0, {min(j, k)})", reasons


def _explicit(setting: Setting) -> Formula | None:
    """The series with its symmetric functions written out, if that is short."""
    model, c, d = setting.model, setting.law.c, setting.law.d
    if model.strict and model.end is None:  # that formula is in the large roots, unlike the proof
        return None
    if max(c, d * bool(model.end)) > LISTED or max(model.start, model.end or 0) > 2 * LISTED:
        return None
    with suppress(ValueError, TypeError):
        value = root_expression(model, "factors")
        if setting.is_symmetric:
            value = value.subs(
                {SR.symbol(f"v{i}"): 1 / SR.symbol(f"u{i}") for i in range(1, c + 1)}
            )
        letters = zip("uv", setting.letters("u v"), strict=True)
        names = {f"{old}{i}": f"{new}_{i}" for old, new in letters for i in range(1, LISTED + 1)}
        written = pretty(value, rename=names)
        return written if is_short(written, _EXPLICIT) else None
    return None


def _by_factors(setting: Setting) -> _Proved:
    """Hensel's lemma takes the place of the roots, over any commutative ring."""
    model, law = setting.model, setting.law
    below = {(0, law.direction * i): q for i, q in enumerate(law.denominator)}
    depth = -min(y for _, y in (*law.terms, *below))
    one = {(0, 0): law.ring.one()}
    down, up = (below, one) if law.direction < 0 else (one, below)
    values = {"down": setting._laurent(down, depth), "up": setting._laurent(up)}
    values["first"] = setting._laurent(down, depth + model.start)
    statement = (
        f"With the kernel {setting.kernel}, write `$down*$up*K(z, u) = D(z, u)*L(z, u)`, where `D` "
        "and `L` are polynomials in `u` over the power series in `z`, `D` is monic, and "
        "`D(0, u) = $down`. "
        + "Let `R` be the quotient of `$first` by `D`. " * bool(model.start)
        + f"Let `G(z, u) = $up{'*R(z, u)' * bool(model.start)}/L(z, u)`, with the coefficient "
        + "`G[k](z)` at `u^k`"
        + ", and let `E(z) = 1/L(z, 0)`" * model.strict
        + ". Then"
    )
    proof = setting.functional_equation(
        "The factors `D` and `L` exist and are unique by Hensel's lemma. Take `G[k](z)` to be "
        f"{_meaning(setting)}; we show that this gives the same `G`."
    )
    argument = (
        "Multiplied by `$down`, the right side of (#functional) is `$first` minus a "
        + (f"polynomial in `u` of degree below `{depth}`" if depth > 1 else "series in `z`")
        + ". The left side shows that it is a multiple of `D`. So what is taken away is the "
        "remainder of `$first` by `D`, and `G` is as stated; compare [@BF2002, Theorem 2]. "
        + setting.cut
    )
    blocks = [setting.say(statement, **values), _stated(setting, setting.ending)]
    return blocks, [*proof, setting.say(argument, **values)]
