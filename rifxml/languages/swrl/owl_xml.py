"""Read the rules of an ontology in OWL/XML. A place is the ordinal of an element."""

from collections.abc import Iterator
from functools import partial

from lxml import etree

from ...diagnostics import clip
from ...standard import iri
from ...standard.names import INTEGER, LANG_STRING, PLAIN_LITERAL, XML, Element, local_name
from ...syntax.xml import parsing as xml
from ..importing.builder import Builder
from ..importing.draft import NotImported, no_form
from ..importing.formulas import Const, literal
from .model import PREFIXES, Atoms, Construct, Part, Rule, check_depth
from .structural import SILENT, construct, rule_of

_ENTITIES = ("Class", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual")


class XmlRules:
    def __init__(self, builder: Builder) -> None:
        source = builder.places.source
        builder.places.find = partial(xml.start_offsets, source)
        root = xml.parse(source, xml.without_late_declaration(source.data))
        self.root, self.builder = root, builder
        etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
        self.places = {each: n for n, each in enumerate(root.iter(etree.Element))}
        declared = root.iterchildren("{*}Prefix")
        builder.prefixes |= {each.get("name", ""): each.get("IRI", "") for each in declared}
        self.prefixes = PREFIXES | builder.options.prefixes | builder.prefixes
        self.base = root.get(f"{{{XML}}}base") or root.get("ontologyIRI") or builder.options.base
        self.has_doubted = False
        self.leaves: dict[object, Part] = {}

    def axioms(self) -> list[int]:
        others = (e for e in self.root if local_name(e) not in (*SILENT, "DLSafeRule"))
        return [self.places[each] for each in others]

    def rules(self) -> Iterator[Rule]:
        for element in self.root.iter("{*}DLSafeRule"):
            try:
                rule = self._part(element, 0)
            except NotImported as refusal:
                yield _refused(self.places[element], refusal)
            else:
                assert isinstance(rule, Construct)
                yield rule_of(rule)

    def _part(self, element: Element, depth: int) -> Part:
        """Most elements only name something, and the same ones come again and again."""
        if len(element) or element.text:
            return self._read(element, depth)
        if (found := self.leaves.get(key := (element.tag, *element.items()))) is None:
            found = self._read(element, depth)
            if not isinstance(found, Construct):
                self.leaves[key] = found
        return found

    def _read(self, element: Element, depth: int) -> Part:
        name, at = local_name(element), self.places[element]
        check_depth(depth, at)
        if name == "Literal":
            datatype = element.get("datatypeIRI", "")
            is_plain = datatype in ("", PLAIN_LITERAL, LANG_STRING)
            language = element.get(f"{{{XML}}}lang", "") * is_plain
            return literal(
                element.text or "", "" if is_plain else self._whole(datatype, at), language
            )
        if name in ("IRI", "AbbreviatedIRI"):
            return Const((self._whole if name == "IRI" else self._expanded)(element.text or "", at))
        if name == "AnonymousIndividual":
            raise no_form("an anonymous individual in a rule", "give it an IRI", at)
        parts = self._attributes(element, at)
        if name in _ENTITIES and len(parts) == 1:
            return parts[0]
        for child in element:
            part = self._part(child, depth + 1)
            if isinstance(part, Construct) and part.name == "FacetRestriction":
                parts += part.parts
            else:
                parts.append(part)
        return construct(name, parts, at) if parts else Construct(name, (), at)

    def _attributes(self, element: Element, at: int) -> list[Part]:
        found: list[Part] = []
        for name, value in element.items():
            if name in ("IRI", "facet"):
                found.append(Const(self._whole(value, at)))
            elif name == "abbreviatedIRI":
                found.append(Const(self._expanded(value, at)))
            elif name == "cardinality":
                found.append(Const(value, INTEGER))
        return found

    def _expanded(self, name: str, at: int) -> str:
        prefix, _, local = name.strip().partition(":") if ":" in name else ("", "", name)
        if prefix not in self.prefixes:
            message = f"the prefix {clip(prefix)}: is not declared"
            raise NotImported(message, f"pass --prefix {clip(prefix)}=IRI", at, "unknown-prefix")
        return self.prefixes[prefix] + local

    def _whole(self, reference: str, at: int) -> str:
        """Protégé's library cuts the base off an IRI, and so reads one by putting it back."""
        if iri.is_absolute(reference := reference.strip()):
            return reference
        if not self.base:
            raise NotImported(f"the IRI <{clip(reference)}> is relative", "pass --base", at)
        whole = self.base.removesuffix("#" * reference.startswith("#")) + reference
        if whole != (standard := iri.resolve(reference, self.base)) and not self.has_doubted:
            self.has_doubted = True
            message = f'"{clip(reference)}" is read as Protégé does, as <{clip(whole, 120)}>'
            hint = f"by the standard it is <{clip(standard, 120)}>; write it whole if that is meant"
            self.builder.warn("doubtful-source", message, at, hint)
        return whole


def _refused(at: int, refusal: NotImported) -> Rule:
    def read() -> tuple[Atoms, Atoms]:
        raise refusal

    return Rule(at, "", [], read)
