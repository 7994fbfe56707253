"""Read what the questions are given besides the rules: data, a question, and bounds."""

import os
from contextlib import suppress
from typing import Any

from ..diagnostics import RifError, listing, usage_error
from ..engines.supervision.watch import Bounds
from ..rules.loading.assembly import Input
from ..standard.names import PROFILES, SEMANTICS
from ..syntax.files import hold
from ..syntax.parsed import Options, Parsed
from ..syntax.rdf.detection import looks_like_rdf
from ..syntax.rdf.graphs import Graph, from_rdflib, is_rdflib_graph
from ..syntax.reading import read

# A question needs no Document around it.
_OF_DOCUMENTS = ("undeclared-prefix", "missing-document")


def checked_bounds(timeout: float, max_facts: int) -> Bounds:
    if not isinstance(timeout, int | float) or not timeout > 0:
        raise usage_error(f"the timeout is a number of seconds above 0, and not {timeout!r}")
    if not isinstance(max_facts, int) or max_facts < 1:
        raise usage_error(f"the most facts are a whole number above 0, and not {max_facts!r}")
    return Bounds(timeout, max_facts)


def check_choices(profile: str, semantics: str | None) -> None:
    for what, chosen, known in ("profile", profile, PROFILES), ("semantics", semantics, SEMANTICS):
        if chosen not in known and (what, chosen) != ("semantics", None):
            raise usage_error(f"unknown {what} {chosen}", f"give {listing(known)}")


def check_listing(models: int | None, undefined: bool) -> None:
    if models is not None and (type(models) is not int or models < 0):
        raise usage_error(f"the number of models is a whole number, and not {models!r}")
    if models is not None and undefined:
        raise usage_error("either models can be listed, or what is undefined")


def no_rules(options: Options) -> Parsed:
    """What stands in for rules that are left out. The data and the question take its options."""
    parsed = read(b"Document()", "<no rules>", options._replace(edition=None))
    parsed.options = options
    return parsed


def read_data(given: Any, rules: Parsed) -> Input:
    if isinstance(given, Parsed):
        return given
    if is_rdflib_graph(given):
        return from_rdflib(given)
    name, content = hold(given)
    if looks_like_rdf(name, content):
        return Graph(name, content)
    return read(content, name, rules.options._replace(base=None))


def read_question(given: Any, rules: Parsed, what: str) -> Input:
    """A `str` is the text itself. It borrows the prefixes of the rules, and a draft's edition."""
    if not isinstance(given, str | os.PathLike):
        if what == "query" and not isinstance(given, Parsed):
            raise TypeError(f"a query is a text, a Document or a path, not {type(given).__name__}")
        return read_data(given, rules)
    name, content = (
        (f"<{what}>", given.encode(errors="surrogatepass"))
        if isinstance(given, str)
        else hold(given)
    )
    graph = Graph(name, content) if what == "conclusion" and looks_like_rdf(name, content) else None
    if graph and not graph.describes_rules():
        return graph
    options = rules.options._replace(prefixes=rules.known_prefixes(), edition=None)
    options = options._replace(base=rules.written.base or options.base)
    if rules.edition != "rec":
        with suppress(RifError):
            return read(content, name, options._replace(edition=rules.edition))
    parsed = read(content, name, options)
    parsed.warnings = [each for each in parsed.warnings if each.code not in _OF_DOCUMENTS]
    return parsed
