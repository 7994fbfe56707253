"""Rules that several languages need for the same purpose."""

from ...standard.names import OWL
from .formulas import IS_A, Const, Node, Term, Var, any_of, frame, test

DIFFERENT_FROM = Const(OWL + "differentFrom")


def different_pairs(items: Term, names: list[Var]) -> tuple[Node, list[Node]]:
    """The head and the conditions by which each two IRIs of a list are owl:differentFrom.

    `names` are four variables that the rule does not use otherwise.
    """
    x, y, x_text, y_text = names
    return frame(x, DIFFERENT_FROM, y), [
        test("list-contains", items, x),
        test("list-contains", items, y),
        test("iri-string", x, x_text),
        test("iri-string", y, y_text),
        test("literal-not-identical", x_text, y_text),
    ]


def all_different() -> tuple[list[Node], list[Node]]:
    """The head and body of what owl:AllDifferent says. OWL 2 RL's rules derive nothing from it."""
    axiom, members = Var("axiom"), Var("members")
    head, conditions = different_pairs(members, list(map(Var, ("x", "y", "xText", "yText"))))
    lists = (frame(axiom, Const(OWL + key), members) for key in ("members", "distinctMembers"))
    return [head], [frame(axiom, IS_A, Const(OWL + "AllDifferent")), any_of(lists), *conditions]
