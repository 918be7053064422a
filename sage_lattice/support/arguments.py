r"""
Checks on the arguments that users pass
"""

from __future__ import annotations

import operator
from typing import Any


def as_integer(value: Any, name: str) -> int:
    r"""
    Return ``value`` as a Python integer, or raise an error that calls it ``name``.

    EXAMPLES::

        sage: from sage_lattice.support.arguments import as_integer
        sage: as_integer(6/2, "the start")
        3
        sage: as_integer(1.5, "the start")
        Traceback (most recent call last):
        ...
        TypeError: the start must be an integer, not 1.50000000000000
    """
    if not isinstance(value, (bool, str, bytes, float)):
        try:
            return operator.index(value)
        except (TypeError, ValueError):
            if getattr(value, "denominator", None) == 1:  # a Python fraction
                return int(value)
    raise TypeError(f"{name} must be an integer, not {value!r}")


def as_natural(value: Any, name: str) -> int:
    r"""
    Return ``value`` as a non-negative Python integer, or raise an error that calls it ``name``.

    EXAMPLES::

        sage: from sage_lattice.support.arguments import as_natural
        sage: as_natural(-1, "the length")
        Traceback (most recent call last):
        ...
        ValueError: the length must be non-negative, not -1
    """
    number = as_integer(value, name)
    if number < 0:
        raise ValueError(f"{name} must be non-negative, not {number}")
    return number


def as_flag(value: Any, name: str) -> bool:
    r"""
    Return a truth value; anything else is refused, such as a limit that was given in its place.

    EXAMPLES::

        sage: from sage_lattice.support.arguments import as_flag
        sage: as_flag(40, "shorten")
        Traceback (most recent call last):
        ...
        TypeError: shorten must be True or False, not 40
    """
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)
