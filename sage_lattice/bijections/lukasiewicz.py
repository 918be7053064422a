r"""
The Lukasiewicz correspondence between ordered trees and excursions

Read the nodes of an ordered tree in prefix order, and take the step `k - 1` for a node with `k`
children. The altitude is the number of subtrees that wait to be read, less one, so the walk first
reaches `-1` at its last step. Without that step it is an excursion, and each excursion with no
step below `-1` comes from exactly one tree: Proposition 2.6 of [BKKKKNW2019]_.

EXAMPLES::

    sage: from sage_lattice.bijections import excursion_to_tree, tree_to_excursion
    sage: walk = tree_to_excursion(OrderedTree([[[]], [], []])); walk
    [2, 0, -1, -1]
    sage: excursion_to_tree(walk)
    [[[]], [], []]
"""

from __future__ import annotations

from typing import Any

from sage.combinat.binary_tree import BinaryTree
from sage.combinat.dyck_word import DyckWord
from sage.combinat.ordered_tree import OrderedTree

from sage_lattice.bijections.words import make_walk, read_word
from sage_lattice.support.arguments import as_natural
from sage_lattice.walks.step_sets.step_set import StepSet


def degree_sequence(tree: Any) -> list[int]:
    r"""
    Return the numbers of children of the nodes of ``tree``, in prefix order.

    The tree is a Sage ordered or binary tree, with or without labels, or nested lists. The empty
    subtrees of a binary tree are its leaves.

    EXAMPLES::

        sage: from sage_lattice.bijections import degree_sequence
        sage: degree_sequence(OrderedTree([[[]], [], []]))
        [3, 1, 0, 0, 0]
    """
    degrees, waiting = [], [tree]
    while waiting:
        node = waiting.pop()
        if not isinstance(node, (OrderedTree, BinaryTree, list, tuple)):
            raise TypeError(f"expected an ordered tree or nested lists, not {node!r}")
        degrees.append(len(node))
        waiting += list(node)[::-1]
    return degrees


def tree_from_degrees(degrees: Any) -> Any:
    r"""
    Return the ordered tree with the given :func:`degree_sequence`.

    EXAMPLES::

        sage: from sage_lattice.bijections import tree_from_degrees
        sage: tree_from_degrees([3, 1, 0, 0, 0])
        [[[]], [], []]

    TESTS::

        sage: tree_from_degrees([1, 0, 0])
        Traceback (most recent call last):
        ...
        ValueError: [1, 0, 0] is not the degree sequence of a tree
    """
    degrees = [as_natural(degree, "a degree") for degree in degrees]
    forest: list[Any] = []
    for degree in reversed(degrees):
        if degree > len(forest):
            break
        forest.append(OrderedTree([forest.pop() for _ in range(degree)]))
    else:
        if len(forest) == 1:
            return forest[0]
    raise ValueError(f"{degrees} is not the degree sequence of a tree")


def lukasiewicz_word(tree: Any) -> list[int]:
    r"""
    Return the steps of all the nodes of ``tree``, with the final `-1`.

    EXAMPLES::

        sage: from sage_lattice.bijections import lukasiewicz_word
        sage: lukasiewicz_word(OrderedTree([[[]], [], []]))
        [2, 0, -1, -1, -1]
    """
    return [degree - 1 for degree in degree_sequence(tree)]


def tree_to_excursion(tree: Any, steps: Any = None) -> Any:
    r"""
    Return the excursion of length `n - 1` of an ordered tree with `n` nodes.

    Its step set is ``steps``, by default `\{-1, 0, 1, 2, \ldots\}`.

    EXAMPLES::

        sage: from sage_lattice.bijections import tree_to_excursion
        sage: tree_to_excursion(OrderedTree([[[], []], []]), {-1: 1, 1: 5}).weight()
        25
    """
    step_set = StepSet("1/u + 1/(1 - u)" if steps is None else steps)
    return make_walk(step_set.excursions(), lukasiewicz_word(tree)[:-1])


def excursion_to_tree(walk: Any) -> Any:
    r"""
    Return the ordered tree of an excursion with no step below `-1`.

    This is the inverse of :func:`tree_to_excursion`.

    EXAMPLES::

        sage: from sage_lattice.bijections import excursion_to_tree
        sage: excursion_to_tree([1, 0, -1]), excursion_to_tree(DyckWord([1, 0]))
        ([[[]], []], [[], []])

    TESTS::

        sage: excursion_to_tree([2, -2])
        Traceback (most recent call last):
        ...
        ValueError: the correspondence needs steps of at least -1, not -2
        sage: excursion_to_tree([-1, 1])
        Traceback (most recent call last):
        ...
        ValueError: the walk leaves the bounds at the altitude -1
    """
    rises, step_set = read_word(walk)
    if min(rises, default=0) < -1:
        raise ValueError(f"the correspondence needs steps of at least -1, not {min(rises)}")
    make_walk(step_set.excursions(), rises)
    return tree_from_degrees([rise + 1 for rise in rises] + [0])


def excursion_to_dyck_word(walk: Any) -> Any:
    r"""
    Return the Dyck word of semilength `n` of an excursion of length `n` with no step below `-1`.

    The step `k - 1` becomes `k` up steps and one down step.

    EXAMPLES::

        sage: from sage_lattice.bijections import excursion_to_dyck_word
        sage: excursion_to_dyck_word([1, 0, -1])
        [1, 1, 0, 1, 0, 0]
    """
    degrees = degree_sequence(excursion_to_tree(walk))[:-1]
    return DyckWord([letter for degree in degrees for letter in [1] * degree + [0]])


def dyck_word_to_excursion(word: Any, steps: Any = None) -> Any:
    r"""
    Return the excursion whose :func:`excursion_to_dyck_word` is ``word``.

    EXAMPLES::

        sage: from sage_lattice.bijections import dyck_word_to_excursion
        sage: dyck_word_to_excursion(DyckWord([1, 1, 0, 1, 0, 0]))
        [1, 0, -1]

    TESTS::

        sage: dyck_word_to_excursion([1, 1, 0])
        Traceback (most recent call last):
        ...
        ValueError: [1, 1, 0] is not a complete Dyck word
    """
    word = DyckWord(word)
    if not word.is_complete():
        raise ValueError(f"{list(word)} is not a complete Dyck word")
    ascents = "".join("U" if letter else "D" for letter in word).split("D")
    return tree_to_excursion(tree_from_degrees(map(len, ascents)), steps)
