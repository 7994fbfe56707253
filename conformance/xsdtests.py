"""Run `restricts` on schemas of w3c/xsdtests: python -m conformance.xsdtests PATH [--pairs N]

A pair is two neighbours in one folder, in either order, that declare a global element of the same
name. The suite says nothing about restriction, but its documents can contradict a "yes".
"""

import argparse
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice, pairwise
from pathlib import Path

from lxml import etree

import rifxml
from rifxml.standard.names import XSD, XSI

_SEED = 1
_PARSER = etree.XMLParser(no_network=True, resolve_entities=False)
_ANSWERS = {True: "yes", False: "no", None: "cannot decide"}


def pairs(suite: Path) -> list[tuple[Path, Path]]:
    """All the pairs, in an order that depends only on the suite."""
    schemas = sorted(suite.rglob("*.xsd"), key=lambda path: (path.parent.parts, path.name))
    found = []
    for a, b in pairwise(schemas):
        if a.parent == b.parent and _roots(a) & _roots(b):
            found += [(a, b), (b, a)]
    random.Random(_SEED).shuffle(found)
    return found


@cache
def _roots(schema: Path) -> set[tuple[str | None, str | None]]:
    with suppress(etree.LxmlError):
        top = etree.parse(schema, _PARSER).getroot()
        elements = top.iterfind(f"{{{XSD}}}element")
        return {(top.get("targetNamespace"), each.get("name")) for each in elements}
    return set()


@cache
def _mentions(folder: Path) -> dict[Path, list[str]]:
    """For each document, the schema files that it names."""
    documents = sorted(folder.glob("*.xml"))
    return {each: re.findall(r"[\w.-]+\.xsd", each.read_text("latin-1")) for each in documents}


def verdicts(narrow: Path, wide: Path) -> Iterator[tuple[Path, bool]]:
    """Each document of the two that is valid in the first, and whether it is in the second."""
    try:
        first, second = (etree.XMLSchema(etree.parse(each, _PARSER)) for each in (narrow, wide))
    except etree.LxmlError:
        return
    for path, named in _mentions(narrow.parent).items():
        if any(each.name in named or path.name.startswith(each.stem) for each in (narrow, wide)):
            with suppress(etree.LxmlError):
                # Validation leaves its IDs in the tree, so each schema gets a tree of its own.
                document, again = etree.parse(path, _PARSER), etree.parse(path, _PARSER)
                if not document.xpath("//@xsi:type", namespaces={"xsi": XSI}) and first(document):
                    yield path, second(again)


def _answered(suite: Path) -> Iterator[tuple[Path, Path, rifxml.Restriction]]:
    for narrow, wide in pairs(suite):
        # Many of the suite's schemas are wrong on purpose, or are XSD 1.1.
        with suppress(rifxml.UsageError):
            yield narrow, wide, rifxml.restricts(narrow, wide)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m conformance.xsdtests", description=__doc__)
    parser.add_argument("suite", type=Path, metavar="PATH", help="a copy of w3c/xsdtests")
    parser.add_argument("--pairs", type=int, default=2000, metavar="N", help="the sample's size")
    options = parser.parse_args()
    answers, documents = Counter[str](), Counter[bool]()
    for narrow, wide, result in islice(_answered(options.suite), options.pairs):
        answers[_ANSWERS[result.holds]] += 1
        pair = f"{narrow.relative_to(options.suite)} {wide.name}"
        if result.holds is None:
            print(f"open: {pair}: {result.message.splitlines()[1]}")
        for path, agrees in verdicts(narrow, wide) if result.holds else ():
            documents[agrees] += 1
            if not agrees:
                print(f"CONTRADICTED: {pair}: by {path.name}")
    if not answers:
        parser.error(f"{options.suite} holds no pair of schemas")
    for answer in _ANSWERS.values():
        print(f"{answer:16}{answers[answer]:6}{answers[answer] / answers.total():8.1%}")
    print(f'{documents[False]} of {documents.total()} documents contradict a "yes"')
    return 1 if documents[False] else 0


if __name__ == "__main__":
    sys.exit(main())
