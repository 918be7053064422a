r"""
The options of the command

Nothing here needs Sage.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NoReturn

from sage_lattice.output.reports import TITLES
from sage_lattice.support.version import VERSION

#: The bounds that each family takes.
FAMILIES = {
    "excursions": ("ceiling",),
    "meanders": ("start", "end", "ceiling"),
    "bridges": (),
    "positive_walks": ("start", "end"),
    "walks": ("start", "end", "floor", "ceiling"),
}

#: The parts of a report, which are methods of a series.
PARTS = tuple(TITLES)

#: The systems that an equation is exported to.
SYSTEMS = ("maple", "mathematica", "pari")

#: Files that would not open if they held text.
_NOT_TEXT = re.compile(r"\.(pdf|e?ps|dvi|png|jpe?g|gif|svg|docx?|xlsx?|od[ts]|ipynb|sobj|zip|gz)")

_SUFFIXES = {"text": ".txt", "latex": ".tex", "html": ".html", "json": ".json"}

_PATTERN_OPTIONS: list[tuple[str, str | tuple[str, str], str]] = [
    ("--avoid", "PATTERN", 'forbid a pattern, such as "1,-1" or "<0>UH*D"'),
    ("--mark", ("PATTERN", "WEIGHT"), "weigh each occurrence"),
    ("--having", ("PATTERN", "COUNT"), 'ask for a number of occurrences, such as 2, "2.." or even'),
    ("--matching", "PATTERN", "keep the walks that match as a whole"),
]
_EXAMPLES = """\
examples:
  sage-lattice "-2,-1,1,2" --family excursions
  sage-lattice "1/u + 1 + u" --family meanders --avoid "1,-1" --terms 20
  sage-lattice "-2,3" --b-file 100 --stride 5 --output b060941.txt
  sage-lattice "a/u + b + c*u" --output motzkin.tex
  sage-lattice Motzkin --part recurrence
  sage-lattice "U=1, D=-1, L=-1" --avoid UL --avoid LU --stride 2 --oeis
  sage-lattice Dyck --total area --stride 2 --part asymptotics
  sage-lattice "-1,1" --catastrophes --export maple
  sage-lattice Motzkin --avoid "U<odd>D" --certificate --output proof.gp
  sage-lattice Motzkin --check A001006.txt
"""


class UsageError(Exception):
    r"""
    The options contradict each other, or one is unknown or would have no effect.

    EXAMPLES::

        sage: from sage_lattice.cli.options import read_options
        sage: read_options(["-1,1", "--end", "2"])
        Traceback (most recent call last):
        ...
        UsageError: excursions take no --end; use --family meanders or positive_walks or walks
    """


class _OptionParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see --help")


def read_options(words: Sequence[str]) -> argparse.Namespace:
    r"""
    Return the checked options, with the ``mode`` of the output and the ``suffix`` of its format.

    ``--help`` and ``--version`` print their answer and raise :class:`SystemExit`.

    EXAMPLES::

        sage: from sage_lattice.cli.options import read_options
        sage: options = read_options(["-1,1", "--part", "rec", "-o", "dyck.tex"])
        sage: options.mode, options.parts, options.suffix
        ('part', ['recurrence'], '.tex')
    """
    options = _parser().parse_intermixed_args([_shielded(word) for word in words])
    named = Path(options.output or "").suffix.lower()
    named = ".html" if named == ".htm" else named
    options.suffix = _SUFFIXES.get(options.format, named if named in _SUFFIXES.values() else ".txt")
    options.mode = _mode(options)
    _check_family(options)
    _check_output(options, named)
    return options


def _shielded(word: str) -> str:
    """Put a blank before a leading minus sign, unless the word looks like an option."""
    is_option = re.fullmatch(r"--|--[a-z].*|-[a-z]|-n[0-9]+", word, re.DOTALL)
    return f" {word}" if word.startswith("-") and not is_option else word


def _path(word: str) -> str | None:
    path = word[1:] if word.startswith(" -") else word
    return None if path == "-" else path


def _completed(names: Iterable[str], word: str) -> str:
    """The only name that starts with ``word``."""
    start = word.lower().replace("-", "_")
    found = [name for name in names if name.startswith(start)]
    return found[0] if len(found) == 1 else word


def _parser() -> _OptionParser:
    parser = _OptionParser(
        prog="sage-lattice",
        usage="%(prog)s STEPS [options]",
        description="Count directed lattice paths, and find their equations and asymptotics.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "steps",
        nargs="*",
        metavar="STEPS",
        help='such as "-2,-1,1,2", "-2..2", "a/u + u^2", "U=1, D=-1, L=-1", or a name such as Motzkin',
    )
    add("--version", action="version", version=f"sage_lattice {VERSION}")
    add("--cite", action="store_true", help="print BibTeX for the package and the paper")

    add = parser.add_argument_group("the family").add_argument
    add(
        "-f",
        "--family",
        type=partial(_completed, FAMILIES),
        choices=FAMILIES,
        help="default: excursions",
    )
    add("--start", type=int, metavar="Y", help="the first altitude (default: 0)")
    add("--end", type=int, metavar="Y", help="the last altitude (default: free)")
    add("--floor", type=int, metavar="Y", help="the least altitude, for --family walks")
    add("--ceiling", type=int, metavar="Y", help="the largest altitude")
    for flag, metavar, meaning in _PATTERN_OPTIONS:
        size, text = None if metavar == "PATTERN" else 2, f"{meaning}; may be repeated"
        add(flag, action="append", default=[], nargs=size, metavar=metavar, help=text)
    add("--catastrophes", action="store_true", help="allow a fall to 0 in one step")
    add("--catastrophe-weight", metavar="WEIGHT", help="the weight of that fall (default: 1)")
    add("--min-altitude", type=int, metavar="Y", help="the least altitude that it starts from")
    add("--reversed", action="store_true", help="negate every step")
    add("--modulus", type=int, metavar="M", help="count modulo M")

    add = parser.add_argument_group("the series (default: the counts of the family)").add_argument
    add("--total", metavar="STATISTIC", help="sum a pattern, area, height, ... over the walks")
    add("--power", type=int, metavar="K", help="sum this power of the statistic (default: 1)")
    add("--stride", type=int, metavar="K", help="take every K-th length (default: 1)")
    add("--first", type=int, metavar="L", help="the length of the first term (default: 0)")

    add = parser.add_argument_group("what to print (default: a report)").add_argument
    add("--report", action="store_true", help="a report, even with --terms")
    add(
        "--part",
        dest="parts",
        action="append",
        type=partial(_completed, PARTS),
        choices=PARTS,
        metavar="NAME",
        help=f"one result alone, or if repeated a shorter report: {', '.join(PARTS)}",
    )
    add("-n", "--terms", type=int, metavar="N", help="the first N terms")
    add("--t", dest="terms", type=int, help=argparse.SUPPRESS)  # as a prefix it is ambiguous
    add(
        "--b-file",
        "--bfile",
        type=int,
        nargs="?",
        const=True,
        metavar="N",
        help="N terms as an OEIS b-file (default: 100)",
    )
    add("--export", choices=SYSTEMS, help="an equation as input for that system")
    add(
        "--equation",
        choices=["algebraic", "differential", "recurrence"],
        help="the one to export (default: recurrence)",
    )
    add("--certificate", action="store_true", help="a script in which PARI/GP proves the equation")
    add(
        "--check",
        metavar="FILE",
        help="prove or refute each line of an OEIS entry (- is the standard input); STEPS may be "
        "left out; the exit status is 3 if a line is refuted",
    )
    add("--oeis", action="store_true", help="the text of an entry for the OEIS")
    add(
        "--triangle", metavar="STATISTIC", help="for --oeis or --b-file: its distributions, by rows"
    )
    add("--offset", type=int, metavar="I", help="the first index, for the same two (default: 0)")
    add(
        "--format", choices=_SUFFIXES, help="of a report or a part (default: by the suffix of FILE)"
    )
    add("--orders", type=int, metavar="K", help="orders of the asymptotic expansion (default: 3)")
    add("--prec", type=int, metavar="BITS", help="for --part asymptotics: balls as constants")
    add("--shorten", action="store_const", const=True, help="for --part recurrence: a lower order")
    add("--max-degree", type=int, metavar="D", help="the limit on the predicted algebraic degree")
    add(
        "--seconds",
        type=float,
        metavar="S",
        help="the time allowed to each part of a report, or line of --check",
    )
    add("-o", "--output", type=_path, metavar="FILE", help="write there, in whole or not at all")
    return parser


def _mode(options: argparse.Namespace) -> str:
    given = {
        "report": options.report or None,
        "b-file": options.b_file,
        "export": options.export,
        "oeis": options.oeis or None,
        "certificate": options.certificate or None,
        "check": options.check,
    }
    modes = [mode for mode, value in given.items() if value is not None]
    if len(modes) > 1:
        raise UsageError(f"choose one of --{modes[0]} and --{modes[1]}")
    if modes:
        return modes[0]
    if options.parts:
        if len(options.parts) > 1 or options.suffix in (".html", ".json"):
            return "report"
        return "terms" if options.parts == ["counts"] else "part"
    return "report" if options.terms is None or options.suffix in (".tex", ".html") else "terms"


def family_method(options: argparse.Namespace) -> str:
    r"""
    Return the name of the method of a step set that gives the family, if it takes the bounds given.

    EXAMPLES::

        sage: from sage_lattice.cli.options import family_method, read_options
        sage: family_method(read_options(["-1,1", "--ceiling", "3"]))
        'excursions'
    """
    family = options.family or "excursions"
    for bound in FAMILIES["walks"]:
        if getattr(options, bound) is not None and bound not in FAMILIES[family]:
            others = " or ".join(name for name, taken in FAMILIES.items() if bound in taken)
            raise UsageError(f"{family} take no --{bound}; use --family {others}")
    return family


def _check_family(options: argparse.Namespace) -> None:
    if not options.steps and options.check is not None:
        alone = vars(_parser().parse_args([]))
        for name in alone.keys() - {"check", "output", "seconds", "steps"}:
            if getattr(options, name) != alone[name]:
                raise UsageError(f"with no steps, --check takes no --{name.replace('_', '-')}")
    elif not options.steps and not options.cite:
        raise UsageError('give the steps, as in: sage-lattice "-2,-1,1,2"; see --help')
    # A word may be a family from the catalogue, which takes any bound.
    if options.family or not re.match(r"[^\W\d]{3}", "".join(options.steps)):
        family_method(options)
    if options.modulus is not None and options.modulus < 2:
        raise UsageError(f"the modulus must be at least 2, not {options.modulus}")
    if options.power is not None and options.total is None:
        raise UsageError("--power goes with --total")
    if options.triangle is not None and options.total is not None:
        raise UsageError("choose one of --total and --triangle")


def _check_output(options: argparse.Namespace, named: str) -> None:
    """Refuse every option that would have no effect, and a file whose suffix would lie."""
    mode = options.mode
    is_expansion = options.parts == ["asymptotics"]
    has_degree = options.parts != ["closed_form"]
    chosen = f"--part {options.parts[0]}" if mode == "part" else f"--{mode}"
    uses = {
        "parts": ("report", "terms", "part"),
        "orders": ("report", "part") if is_expansion else ("report",),
        "seconds": ("report", "check"),
        **dict.fromkeys(["offset", "triangle"], ("b-file", "oeis")),
        "equation": ("export",),
        "format": ("report", "terms", "part"),
        "max_degree": ("report", "export", "certificate", *["part"] * has_degree),
        "terms": ("report", "terms", "b-file") if options.b_file is True else ("report", "terms"),
    }
    for name, part in ("prec", "asymptotics"), ("shorten", "recurrence"):
        if getattr(options, name) is not None and (mode, options.parts) != ("part", [part]):
            raise UsageError(f"--{name} goes with --part {part} alone, as text or LaTeX")
    for name, modes in uses.items():
        if getattr(options, name) is not None and mode not in modes:
            flag = "part" if name == "parts" else name.replace("_", "-")
            wanted = " or ".join(f"--{other}" for other in modes if other != flag)
            raise UsageError(f"--{flag} goes with {wanted}, not with {chosen}")
    if _NOT_TEXT.fullmatch(named):
        advice = "; write a .tex file, and run pdflatex on it" * (named == ".pdf")
        raise UsageError(f"the output is text, which a {named} file cannot hold{advice}")
    if (options.cite or mode not in uses["format"]) and named in (".tex", ".html", ".json"):
        flag = "cite" if options.cite else mode
        raise UsageError(f"--{flag} gives plain text, which is no {named} file")
