"""Write clauses as RIF's XML. libxml2 parses that faster than Python could build a tree."""

from collections.abc import Sequence

from ...diagnostics import clip
from ...standard.datatypes import lexical_fault
from ...standard.names import IRI, LOCAL, RIF, abbreviate
from ...syntax.presentation.reading.constant_builder import NOT_XML
from ...syntax.xml.writer import escape_attribute, escape_text
from .draft import NotImported, no_form
from .formulas import NOWHERE, Clause, Const, Node, Term, Var, all_of, free_variables

PLACE = "at"  # the attribute in which a traced tree keeps each formula's place

_ROLES = {
    "Frame": '<object>{}</object><slot ordered="yes">{}{}</slot>',
    "Equal": "<left>{}</left><right>{}</right>",
    "Naf": "<formula>{}</formula>",
}
_EXTERNALS = {"Call": "Expr", "Test": "Atom"}


class Markup:
    def __init__(self, is_traced: bool = False) -> None:
        self.is_traced = is_traced
        self.leaves: dict[Term, str] = {}

    def constants(self) -> list[Const]:
        return [each for each in self.leaves if isinstance(each, Const)]

    def sentences(self, clauses: Sequence[Clause], annotation: str) -> str:
        """One annotation for several sentences needs a Group to stand on."""
        parts = [part for each in clauses for part in _split(each)]
        if len(parts) == 1:
            return f"<sentence>{self._clause(parts[0], annotation)}</sentence>"
        inside = "".join(f"<sentence>{self._clause(each, '')}</sentence>" for each in parts)
        if not (annotation and parts):
            return inside
        return (
            f"<sentence>{self._open('Group', parts[0].at)}{annotation}{inside}</Group></sentence>"
        )

    def annotation(self, name: Const, slots: Sequence[tuple[Const, Const]]) -> str:
        found = f"<id>{self.term(name)}</id>" if name.space == IRI else ""
        if not slots:
            return found
        pairs = "".join(
            f'<slot ordered="yes">{self.term(k)}{self.term(v)}</slot>' for k, v in slots
        )
        return f"{found}<meta><Frame><object>{self.term(name)}</object>{pairs}</Frame></meta>"

    def _clause(self, clause: Clause, annotation: str) -> str:
        head, body, at = clause
        variables = free_variables([*body, *head])
        conclusion = all_of(head) if head else Node("Or", ())
        own = "" if variables else annotation
        if body or not head:
            roles = f"<if>{self.term(all_of(body))}</if><then>{self.term(conclusion)}</then>"
            text = f"{self._open('Implies', at)}{own}{roles}</Implies>"
        else:
            text = self.term(conclusion, own)
        if not variables:
            return text
        declared = self._declared(list(variables))
        return f"{self._open('Forall', at)}{annotation}{declared}<formula>{text}</formula></Forall>"

    def _open(self, tag: str, at: int) -> str:
        return f'<{tag} {PLACE}="{at}">' if self.is_traced and at != NOWHERE else f"<{tag}>"

    def _declared(self, variables: Sequence[Term]) -> str:
        return "".join([f"<declare>{self.term(each)}</declare>" for each in variables])

    def term(self, term: Term, annotation: str = "") -> str:
        if not isinstance(term, Node):
            return self.leaves.get(term) or self._leaf(term)
        known = self.leaves.get
        try:
            # Most parts are leaves that are known, and those need no call.
            parts = [
                type(each) is not Node and known(each) or self.term(each) for each in term.parts
            ]
        except NotImported as refusal:
            refusal.at = term.at if refusal.at == NOWHERE else refusal.at
            raise
        tag, inside = self._inside(term, parts)
        if self.is_traced:
            return f"{self._open(tag, term.at)}{annotation}{inside}</{tag}>"
        return f"<{tag}>{annotation}{inside}</{tag}>"

    def _inside(self, node: Node, parts: list[str]) -> tuple[str, str]:
        """The tag of its element, and what that holds."""
        if (tag := node.tag) in _ROLES:
            return tag, _ROLES[tag].format(*parts)
        if tag in ("And", "Or"):
            return tag, "".join([f"<formula>{each}</formula>" for each in parts])
        if tag in ("Exists", "Aggregate"):
            first = node.parts[0]
            is_aggregate = isinstance(first, Const)
            roles = f"{self._declared(node.parts[is_aggregate:-1])}<formula>{parts[-1]}</formula>"
            return first.text if isinstance(first, Const) else tag, roles
        if tag == "List":
            return tag, f'<items ordered="yes">{"".join(parts)}</items>' if parts else ""
        arguments = f'<args ordered="yes">{"".join(parts[1:])}</args>' if parts[1:] else ""
        roles = f"<op>{parts[0]}</op>{arguments}"
        if inner := _EXTERNALS.get(tag):
            return "External", f"<content><{inner}>{roles}</{inner}></content>"
        return tag, roles

    def _leaf(self, leaf: Var | Const) -> str:
        if odd := NOT_XML.search("".join(leaf)):
            raise no_form(f"the character U+{ord(odd[0]):04X}", "XML cannot hold it")
        if isinstance(leaf, Var):
            text = f"<Var>{escape_text(leaf.name)}</Var>"
        else:
            _require_sound(leaf)
            text = f'<Const type="{escape_attribute(leaf.space)}">{escape_text(leaf.text)}</Const>'
        self.leaves[leaf] = text
        return text


def _split(clause: Clause) -> list[Clause]:
    """Each fact is a sentence of its own, since Core has no And of them."""
    if clause.body or len(clause.head) < 2:
        return [clause]
    return [Clause([each], (), clause.at) for each in clause.head]


def _require_sound(constant: Const) -> None:
    text, space = constant
    if space not in (IRI, LOCAL) and (space.startswith(RIF) or lexical_fault(IRI, space)):
        raise no_form(f"the datatype <{clip(space)}>")
    if (hint := lexical_fault(space, text)) is not None:
        what = "IRI" if space == IRI else abbreviate(space)
        raise NotImported(f'"{clip(text)}" is not a valid {what}', hint, code="invalid-literal")
