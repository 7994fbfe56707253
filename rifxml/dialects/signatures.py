"""A dialect's signatures: their names and order, their arrow expressions, and who has which."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from ..diagnostics import clip
from ..diagnostics.suggestions import did_you_mean
from ..settings.orders import Order, chain_of
from ..settings.snippets import read_term
from ..settings.tables import Settings
from ..standard.built_ins import standard_built_ins
from ..standard.names import CONST, IRI, VAR, abbreviate, expand
from ..standard.spaces import Spaces
from ..syntax.parsed import Options, text_of
from .arrows import Arrow, read_arrow

ATOMIC, TERM = "atomic", "term"
# The signatures of the operators, each with the number of its arguments.
OPERATORS = {"=": 2, "#": 2, "##": 2, "->": 3}

_NAME = r"(?:->|=(?!>)|[^\s(){},<>=⇒]+?)"
_SIGNATURE = re.compile(rf"\s*({_NAME})\s*(?:\{{(.*)\}})?\s*", re.S)


@dataclass(eq=False)
class Signatures:
    arrows: dict[str, frozenset[Arrow]] = field(default_factory=dict)
    above: dict[str, set[str]] = field(default_factory=dict)  # each name's ≥, itself included
    constants: dict[tuple[str, str], frozenset[str]] = field(default_factory=dict)
    variables: dict[str, frozenset[str]] = field(default_factory=dict)
    spaces: dict[str, frozenset[str]] = field(default_factory=dict)
    built_ins: dict[str, frozenset[str]] = field(default_factory=dict)  # by IRI
    other_constants: frozenset[str] = frozenset()
    other_variables: str = TERM

    def of_space(self, space: str) -> frozenset[str]:
        """A sort such as #Even is the signature of that name, unless the dialect says otherwise."""
        named = (name for name in (space, space.removeprefix("#")) if name in self.arrows)
        return self.spaces.get(space) or frozenset(named)

    def of_constant(self, space: str, text: str) -> frozenset[str]:
        own = self.constants.get((space, text), frozenset())
        own |= self.built_ins.get(text, frozenset()) if space == IRI else frozenset()
        return own | self.of_space(space) or self.other_constants

    def of_variable(self, name: str, sorts: Iterable[str] = ()) -> frozenset[str]:
        """It has all of them at once: those that it is given, and those of its written sorts."""
        own = self.variables.get(name, frozenset()).union(*map(self.of_space, sorts))
        return own or frozenset({self.other_variables})


def read_signatures(table: Settings, prefixes: dict[str, str], own: Spaces) -> Signatures:
    table.allow_keys("declare", "order", "symbols", "spaces", "built-ins", "constants", "variables")
    found = Signatures()
    _declare(table, found)
    _order(table, found)
    _require_coherent(table, found)
    found.other_constants = _assigned(table, "constants", found, frozenset({TERM}))
    found.other_variables = _only(table, "variables", found)
    symbols, spaces = table.table("symbols"), table.table("spaces")
    for key in symbols.data:
        symbol = own.resolve_aliases(read_term(symbols, key, key, Options(None, prefixes, None)))
        if symbol.tag == VAR:
            found.variables[text_of(symbol)] = _sorts(symbols, key, found)
        elif symbol.tag == CONST:
            identity = symbol.get("type", ""), text_of(symbol)
            found.constants[identity] = _assigned(symbols, key, found, frozenset())
        else:
            raise symbols.error(key, "only a constant or a variable is given a signature")
    for key in spaces.data:
        space = own.name(expand(key.strip("<>"), prefixes))
        found.spaces[space] = _assigned(spaces, key, found, frozenset())
    _assign_to_built_ins(table.table("built-ins"), prefixes, found)
    return found


def _assign_to_built_ins(table: Settings, prefixes: dict[str, str], found: Signatures) -> None:
    for key in table.data:
        pattern = expand(key.strip("<>"), prefixes)
        if not (matching := [iri for iri in standard_built_ins() if fnmatchcase(iri, pattern)]):
            hint = did_you_mean(
                key, map(abbreviate, standard_built_ins()), 'write "func:numeric-*"'
            )
            raise table.error(key, "no built-in has such a name", hint)
        names = _assigned(table, key, found, frozenset())
        for iri in matching:
            found.built_ins[iri] = names.union(found.built_ins.get(iri, ()))


def _declare(table: Settings, found: Signatures) -> None:
    names = {text.partition("{")[0].strip() for text in table.strings("declare")}
    for text in table.strings("declare"):
        if (parts := _SIGNATURE.fullmatch(text)) is None:
            hint = "write name{(term term) => atomic, (key->term) => term}"
            raise table.error("declare", f'"{clip(text)}" is no signature', hint, text)
        written = [each for each in (parts[2] or "").split(",") if each.strip()]
        arrows = frozenset(read_arrow(table, "declare", each, text, names) for each in written)
        if found.arrows.setdefault(parts[1], arrows) != arrows:
            message = f"the set is incoherent: two different signatures are named {parts[1]}"
            raise table.error("declare", message, "join them, or rename one", text)
    for name in ATOMIC, TERM:
        found.arrows.setdefault(name, frozenset())
    for arrows in found.arrows.values():
        _require_declared(table, "declare", arrows, found)


def _require_declared(
    table: Settings, key: str, arrows: frozenset[Arrow], found: Signatures
) -> None:
    for arrow in sorted(arrows):
        for name in *(name for _, name in arrow.arguments), arrow.result:
            table.require_known(key, name, found.arrows, "signature")


def _order(table: Settings, found: Signatures) -> None:
    order = Order(found.arrows)
    found.above = order.above
    for text in table.strings("order"):
        chain = chain_of(text)
        if len(chain) < 2:
            raise table.error("order", f'"{clip(text)}" orders nothing', 'write "a < b"', text)
        for name in chain:
            table.require_known("order", name, found.arrows, "signature")
        if step := order.add(chain):
            message = f"the set is incoherent: {step} closes a cycle in the order"
            raise table.error("order", message, value=text)


def _require_coherent(table: Settings, found: Signatures) -> None:
    def refuse(key: str, reason: str, value: str) -> None:
        raise table.error(key, f"the set is incoherent: {reason}", value=value)

    if found.arrows[ATOMIC]:
        refuse("declare", "atomic has no arrow expressions", ATOMIC)
    for name in OPERATORS.keys() & found.arrows.keys():
        for arrow in found.arrows[name]:
            is_fixed = len(arrow.arguments) == OPERATORS[name] and arrow.repeats < 0
            if not is_fixed or arrow.arguments[0][0]:
                refuse("declare", f"{name} takes {OPERATORS[name]} positional arguments", name)
            if name in ("=", "##") and len(set(arrow.arguments)) > 1:
                refuse("declare", f"both sides of {name} need one signature, unlike {arrow}", name)
        if not any(arrow.result == ATOMIC for arrow in found.arrows[name]):
            refuse("declare", f"an arrow expression of {name} must give atomic", name)
    for lower, names in found.above.items():
        for upper in sorted(names):
            own, wanted = found.arrows[lower], found.arrows[upper] - found.arrows[lower]
            if missing := [each for each in wanted if not any(a.covers(each) for a in own)]:
                reason = f"{lower} < {upper}, but {lower} lacks {upper}'s {min(missing)}"
                refuse("order", reason, lower)


def _assigned(
    table: Settings, key: str, found: Signatures, default: frozenset[str]
) -> frozenset[str]:
    """Names of signatures. An arrow expression in place of one is a sort, and names itself."""
    names = []
    for text in table.strings(key):
        if "=>" in text or "⇒" in text:
            arrows = frozenset({read_arrow(table, key, text, text, found.arrows)})
            _require_declared(table, key, arrows, found)
            text = str(*arrows)
            found.arrows[text], found.above[text] = arrows, {text}
        table.require_known(key, text, found.arrows, "signature")
        names.append(text)
    return frozenset(names) if key in table.data else default


def _sorts(table: Settings, key: str, found: Signatures) -> frozenset[str]:
    names = _assigned(table, key, found, frozenset())
    if not names or (len(names) > 1 and any(n == ATOMIC or found.arrows[n] for n in names)):
        message = "a variable has exactly one signature, or else several primitive sorts"
        raise table.error(key, message)
    return names


def _only(table: Settings, key: str, found: Signatures) -> str:
    names = _assigned(table, key, found, frozenset({TERM}))
    if len(names) != 1:
        raise table.error(key, "a variable has exactly one signature")
    return min(names)
