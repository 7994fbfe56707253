"""Read what a graph of shapes says: single values, paths, queries and their prefixes."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from ...diagnostics import clip
from ...diagnostics.limits import MAX_IMPORT_DEPTH
from ...logic.digraphs import reachable
from ...standard.names import OWL, RDFS, SHACL
from ...syntax.presentation.reading.parser import Refusal
from ...syntax.presentation.tables import END
from ..importing.builder import Builder
from ..importing.draft import NotImported
from ..importing.formulas import Const
from ..importing.parsing import parse_text
from ..importing.triples import FIRST, TYPE, Triples, is_blank, short
from ..importing.turtle_terms import Word
from ..sparql.parser import NAMES, Parser, grammar
from ..sparql.reader import PREFIXES
from ..sparql.syntax import Operation, Path


def sh(name: str) -> str:
    return f"<{SHACL}{name}>"


_STEPS = {"inversePath": "^", "zeroOrMorePath": "*", "oneOrMorePath": "+", "zeroOrOnePath": "?"}
_SUBCLASS_OF, _IMPORTS = f"<{RDFS}subClassOf>", f"<{OWL}imports>"
_CLASSES = {f"<{RDFS}Class>", f"<{OWL}Class>", f"<{RDFS}Datatype>"}


class Shapes:
    def __init__(self, builder: Builder, triples: Triples) -> None:
        self.builder, self.triples = builder, triples
        self.queries: dict[tuple[str, str], tuple[Operation, Parser]] = {}
        self.in_conditions: set[str] = set()  # the shapes with a name that a rule asks for
        self.borrowed: set[str] = set()  # the prefixes that a query uses with no sh:declare

    def values(self, node: str, name: str) -> list[str]:
        """Those of one of SHACL's properties."""
        return list(dict.fromkeys(self.triples.of(node).get(sh(name), ())))

    def having(self, name: str) -> Iterator[str]:
        key = sh(name)
        return (node for node, own in self.triples.properties.items() if key in own)

    def is_set(self, node: str, name: str) -> bool:
        """Whether a boolean property is true."""
        return any(each.startswith(('"true"', '"1"')) for each in self.values(node, name))

    def text(self, node: str, name: str) -> str:
        return self.triples.constant(self.triples.one(node, sh(name))).text

    def number(self, node: str, name: str) -> int | Decimal | float:
        """0 if it has none."""
        if not self.values(node, name):
            return 0
        value = self.triples.constant(self.triples.one(node, sh(name))).value()
        if value is None or value.kind not in ("decimal", "double", "float"):
            raise self.triples.malformed(node, f"has no number as its sh:{name}")
        return value.native  # type: ignore[no-any-return]

    def is_a_class(self, node: str) -> bool:
        """Its type may also be a subclass of rdfs:Class that this graph declares."""
        types = self.triples.of(node).get(TYPE, ())
        return not _CLASSES.isdisjoint(reachable(self._superclasses, types))

    @cached_property
    def _superclasses(self) -> dict[str, list[str]]:
        return {n: own.get(_SUBCLASS_OF, []) for n, own in self.triples.properties.items()}

    @cached_property
    def own_parameters(self) -> set[str]:
        """The properties of the constraints that the graph itself defines."""
        values = self.values
        validated = ("validator", "nodeValidator", "propertyValidator")
        components = (node for each in validated for node in self.having(each))
        return {
            e for node in components for p in values(node, "parameter") for e in values(p, "path")
        }

    def path(self, node: str, depth: int = 0) -> Path | Const:
        if node[0] == "<":
            return self.triples.constant(node)
        check_depth(self.triples, node, depth)
        if FIRST in self.triples.use(node):
            return Path("/", tuple(self.path(e, depth + 1) for e in self.triples.items(node)))
        forms = [each for each in ("alternativePath", *_STEPS) if self.values(node, each)]
        if not is_blank(node) or len(forms) != 1:
            raise self.triples.malformed(node, "is no path")
        inner = self.triples.one(node, sh(forms[0]))
        parts = [inner] if forms[0] in _STEPS else self.triples.items(inner)
        return Path(_STEPS.get(forms[0], "|"), tuple(self.path(e, depth + 1) for e in parts))

    def query(self, node: str, name: str) -> tuple[Operation, Parser]:
        """The one query of a property, whose keyword is that property's name."""
        if (node, name) not in self.queries:
            self.queries[node, name] = self._parsed(node, name)
        return self.queries[node, name]

    def _parsed(self, node: str, name: str) -> tuple[Operation, Parser]:
        text, builder = self.text(node, name), self.builder
        first = builder.places.embed(text, self.triples.place(node))
        own = PREFIXES | {"sh": SHACL} | builder.options.prefixes | self._declared(node)
        parser = _Parser(text, self._other_prefixes | own, builder.base, first)
        try:
            found = parse_text(grammar(), text, parser.read, parser, NAMES | {END: "its end"})
        except Refusal as fault:
            at = first + (fault.offset or 0)
            raise NotImported(fault.message, fault.hint, at, fault.code) from None
        if [each.kind for each in found] != [name.upper()]:
            raise NotImported(f"sh:{name} has to hold one {name.upper()} query", at=first)
        builder.prefixes = own | parser.declared | builder.prefixes
        for prefix, at in parser.used.items():
            if prefix not in {*own, *parser.declared, *self.borrowed}:
                self.borrowed.add(prefix)
                message = f"sh:prefixes does not declare {clip(prefix)}:, so the file's is taken"
                hint = "another engine may refuse the query; add a sh:declare, or a PREFIX line"
                builder.warn("doubtful-source", message, at, hint)
        return found[0], parser

    def _declared(self, node: str) -> dict[str, str]:
        """The prefixes that sh:prefixes leads to."""
        found: dict[str, str] = {}
        for holder in sorted(reachable(self._imports, self.values(node, "prefixes"))):
            for each in self.values(holder, "declare"):
                prefix, stem = self.text(each, "prefix"), self.text(each, "namespace")
                if found.setdefault(prefix, stem) != stem:
                    message = f"{short(holder)} declares {clip(prefix)}: with a second namespace"
                    raise NotImported(message, at=self.triples.place(each))
        return found

    @cached_property
    def _imports(self) -> dict[str, list[str]]:
        return {n: own[_IMPORTS] for n, own in self.triples.properties.items() if _IMPORTS in own}

    @cached_property
    def _other_prefixes(self) -> dict[str, str]:
        """What engines fall back on: the file's own prefixes, and all that it declares."""
        graph = self.triples.graph
        found = graph.prefixes | ({"": graph.default_namespace} if graph.default_namespace else {})
        for each in self.having("prefix"):
            if len(self.values(each, "prefix")) == 1 == len(self.values(each, "namespace")):
                found.setdefault(self.text(each, "prefix"), self.text(each, "namespace"))
        return found


class _Parser(Parser):
    """It also notes where each prefix is first used."""

    @cached_property
    def used(self) -> dict[str, int]:
        return {}

    def prefixed_name(self, word: Word) -> Const:
        self.used.setdefault(word.text.partition(":")[0], word.at)
        return super().prefixed_name(word)


def check_depth(triples: Triples, node: str, depth: int) -> None:
    if depth > MAX_IMPORT_DEPTH:
        message = f"this holds itself, or is nested deeper than the limit of {MAX_IMPORT_DEPTH}"
        raise NotImported(message, at=triples.place(node), code="limit")
