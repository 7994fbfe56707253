"""What is known of the name under the cursor: its meaning, its definition and its uses."""

from ..standard.built_ins import BuiltIn, built_ins
from ..standard.names import IRI, abbreviate
from ..syntax.presentation.reading.tokens import Token, pieces
from .analysis import Analysis
from .structure import Span


def signature(name: str, built_in: BuiltIn) -> str:
    """As in `func:substring(string numeric [numeric])`."""
    types = (
        f"[{t[:-1]}]" if t[-1] == "?" else t.replace("*", "...") for t in built_in.types.split()
    )
    return f"{abbreviate(name)}({' '.join(types)})"


def hover(analysis: Analysis, offset: int) -> tuple[str, Span] | None:
    if (token := analysis.token_at(offset)) is None:
        return None
    symbol = analysis.symbol(token)
    name = symbol[1] if symbol and symbol[0] == IRI else None
    if token.kind == "LITERAL" and symbol is None and "^^" in token.text.rpartition('"')[2]:
        name = analysis.iri(token.text.rpartition("^^")[2].strip())
        return (f"a literal of the type <{name}>", (token.start, token.end)) if name else None
    if symbol is None:
        return None
    lines = [
        f"<{name}>" if name is not None else "a local constant, which no other document can name"
    ]
    if built_in := built_ins().get(name or ""):
        lines += [
            "",
            signature(symbol[1], built_in),
            f"a built-in {built_in.role} of {built_in.arity()}",
        ]
    return "\n".join(lines), (token.start, token.end)


def definitions(analysis: Analysis, offset: int) -> list[Span]:
    """Of a variable or a prefix, its declaration. Of a symbol, the facts and rules that give it."""
    if (token := analysis.token_at(offset)) is None:
        return []
    if token.kind == "VAR":
        return _uses_of_variable(analysis, token)[:1]
    uses = dict(_uses_of_symbol(analysis, token))
    found = [(start, uses[start]) for start in analysis.structure.concluded(list(uses))]
    declared = analysis.prefix_declarations.get(_prefix_of(analysis, token))
    return found or ([declared] if declared else [])


def references(analysis: Analysis, offset: int, with_definitions: bool) -> list[Span]:
    if (token := analysis.token_at(offset)) is None:
        return []
    if token.kind == "VAR":
        found = _uses_of_variable(analysis, token)
    elif token.kind == "PREFIX":
        name = _prefix_of(analysis, token)
        users = (
            each
            for each in analysis.tokens
            if each.kind in ("IRI", "LITERAL") and name + ":" in each.text
        )
        found = [(each.start, each.end) for each in users if _prefix_of(analysis, each) == name]
        found += definitions(analysis, offset)
    else:
        found = _uses_of_symbol(analysis, token)
    return sorted(set(found) - set(() if with_definitions else definitions(analysis, offset)))


def _prefix_of(analysis: Analysis, token: Token) -> str:
    names = (analysis.text[start:end] for style, start, end in pieces(token) if style == "prefix")
    return next(names, "").rstrip(":")


def _uses_of_symbol(analysis: Analysis, token: Token) -> list[Span]:
    symbol = analysis.symbol(token)
    return sorted((each.start, each.end) for each in (analysis.symbols[symbol] if symbol else ()))


def _uses_of_variable(analysis: Analysis, token: Token) -> list[Span]:
    starts = analysis.structure.uses_of_variable(token.start)
    found = (analysis.token_at(start) for start in starts)
    return [(each.start, each.end) for each in found if each and each.kind == "VAR"]
