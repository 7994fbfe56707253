"""Mutate the conformance cases and read them: python -m tools.fuzz COUNT [FIRST_SEED]

Reading may raise only RifError, and whatever is accepted must survive both syntaxes. Every third
seed is a file in another rule language, whose import must also be valid RIF.
"""

import random
import re
import sys
from collections import Counter
from contextlib import suppress
from functools import cache
from pathlib import Path

import rifxml
from conformance import imports, own
from conformance.trees import require, shape
from rifxml.diagnostics import DOUBTS
from rifxml.standard.names import LANGUAGES
from rifxml.syntax.files import Held

_SYNTAXES = Path(imports.__file__).with_name("syntaxes")
_TOKEN = re.compile(rb"</?\w+[^<>]*>|\"[^\"]*\"|[\w:?-]+|\s+|.", re.S)
_ODDITIES = [
    *b'( ) [ ] { } (* *) # ## " \\ , ? :- -> = @ | ^^ < > & : .'.split(),
    *(b"<!--", b"-->", b"<![CDATA[", b"]]>", b"<?a?>"),
    *(
        b"\n",
        b"\r",
        b"\n# ",
        b"\n#| ",
        b" ",
        b"\0",
        b"\xff",
        b"\xc2\xa0",
        b"\xe2\x80\x9c",
        b"&#13;",
    ),
    *(
        b"<!-- c -->",
        b"(* note *)",
        b"(* ex:i *)",
        b' xml:base="a:b/"',
        b' xml:lang="en"',
        b"\\u0020",
    ),
]


@cache
def _samples() -> list[tuple[bytes, str | None]]:
    found = []
    for _, case in own.cases():
        text, edition = own.expanded(case["input"]), case.get("edition")
        found.append((text.encode(), edition))
        if case.keys() & {"xml", "means", "round_trip", "prints"}:
            document = rifxml.loads(text, edition=edition, prefixes=own.PREFIXES)
            found += [(each.encode(), edition) for each in (document.to_xml(), document.to_ps())]
    return found


@cache
def _other_languages() -> list[tuple[bytes, str | None]]:
    """Without the prefixes, which would take most of the mutations."""
    cases = [each for name in LANGUAGES for each in imports.cases(name)]
    sources = (text for each in cases for text in imports.sources(each))
    texts = [each.removeprefix(imports.TURTLE).removeprefix(imports.SPARQL) for each in sources]
    texts += [each.read_text(encoding="utf-8") for each in sorted(_SYNTAXES.iterdir())] * 15
    return [(each.encode(), None) for each in texts]


def _is_an_import(seed: int) -> bool:
    return seed % 3 == 2


def mutant(seed: int) -> tuple[bytes, str | None]:
    draw, samples = random.Random(seed), (_other_languages if _is_an_import(seed) else _samples)()
    data, edition = draw.choice(samples)
    tokens = _TOKEN.findall(data)
    for _ in range(draw.choice([1, 1, 1, 2, 4])):
        at = draw.randrange(len(tokens) + 1)
        end = at + draw.choice([0, 0, 1, 1, 3])
        source = draw.choice([tokens, _TOKEN.findall(draw.choice(samples)[0])])
        start = draw.randrange(len(source) + 1)
        borrowed = source[start : start + draw.choice([1, 1, 3, 8])]
        tokens[at:end] = draw.choice([[], borrowed, [draw.choice(_ODDITIES)]])
    return b"".join(tokens), edition


def try_seed(seed: int) -> str:
    """Gives "accepted" or "refused", and raises if the input shows a fault."""
    data, edition = mutant(seed)
    if _is_an_import(seed):
        return _try_to_import(data, partial=seed % 2 == 1)
    try:
        document = rifxml.loads(data, edition=edition, prefixes=own.PREFIXES)
    except rifxml.RifError as error:
        require(all(each.line > 0 and each.column > 0 for each in error.diagnostics), error)
        require(not re.search(r"\{http|schema rejects", str(error)) or b"{http" in data, error)
        return "refused"
    xml = document.to_xml()
    rifxml.validate(document)
    once = document.format()
    again = rifxml.loads(once, prefixes=own.PREFIXES)
    require(again.format() == once, f"fmt takes a second pass: {once}")
    require(not DOUBTS & {each.code for each in again.diagnostics}, f"fmt wrote a slip: {once}")
    for text in xml, once, _as_text(document):
        if text is not None:
            again = rifxml.loads(text, edition=document.edition, prefixes=own.PREFIXES)
            require(shape(again.to_xml()) == shape(xml), text)
    return "accepted"


def _try_to_import(data: bytes, partial: bool) -> str:
    is_whole = re.match(rb'\s*(?:<|Prefix|{\s*")', data)
    header = imports.SPARQL if re.search(rb"CONSTRUCT|INSERT", data[:20]) else imports.TURTLE
    content = Held("mutant", data if is_whole else header.encode() + data)
    try:
        document = rifxml.import_rules(content, partial=partial)
    except rifxml.RifError as error:
        require(all(each.line > 0 and each.column > 0 for each in error.diagnostics), error)
        return "refused"
    again = rifxml.loads(text := document.to_ps())
    require(shape(again.to_xml()) == shape(document.to_xml()), text)
    require(report := rifxml.validate(document), (report.diagnostics, text))
    # No reader may leave a variable that nothing binds, unless it says so.
    is_told = any("only for values that it is given" in e.message for e in document.diagnostics)
    require(is_told or all(each.code != "unsafe-rule" for each in report.misses.values()), text)
    for target in "swrl", "jena", "sparql":
        with suppress(rifxml.RifError):
            rifxml.export(document, target)
    return "accepted"


def _as_text(document: rifxml.Document) -> str | None:
    try:
        return document.to_ps()
    except rifxml.RifError as error:
        # The 2008 text has no form for some of the 2008 XML, and says so.
        require(document.edition == "2008" and document.syntax == "xml", error)
        return None


def main(count: int, first: int = 0) -> int:
    outcomes: Counter[str] = Counter()
    for seed in range(first, first + count):
        try:
            outcomes[try_seed(seed)] += 1
        except Exception as error:
            outcomes["faults"] += 1
            print(f"seed {seed}: {type(error).__name__}: {error}\n{mutant(seed)}\n")
    print(", ".join(f"{outcomes[each]} {each}" for each in ("accepted", "refused", "faults")))
    return 1 if outcomes["faults"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
