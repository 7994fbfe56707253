"""What an export cannot carry over: refusals, and warnings of where a target differs."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...diagnostics import Diagnostic, Finding, RifError, counted, in_source_order
from ...logic.subject import Subject
from ...rules.form import Origin
from ...standard.names import Element

# Each difference that cannot be avoided, with what a user can do about it.
DIFFERENCES = {
    "spelling": (
        "{} matches a literal by its spelling, and RIF by its value",
        'spell each value one way in the data: 1, and not 1.0 or "1"^^xs:int as well',
    ),
    "range": (
        "a store's numbers have a limited size and precision, and RIF's have none",
        "a result past about 18 digits may be rounded or missing",
    ),
    "floats": (
        "EYE computes with decimals as doubles, and cannot tell the two apart",
        "integers are exact, but 0.1 + 0.2 is not 0.3, and 1e0 is taken for 1.0",
    ),
    "order": (
        "a store adds and compares the members of an aggregate in an order of its own",
        "decimals and plain strings come out the same; doubles, dates and durations may not",
    ),
    "text": (
        "{} has its own way to turn a number or a time into a string",
        "strings and integers come out the same",
    ),
    "escapes": (
        "EYE sees a quote, a backslash, a tab or a line break in a string as two characters",
        "other strings come out the same",
    ),
    "unknown": (
        "outside its domain a function has an unknown value in RIF, and none in {}",
        "what depends on such a value is not derived; arguments of the right types are safe",
    ),
    "endless": (
        "this recursion computes new values, so {} may never finish",
        "make sure that a condition bounds the values",
    ),
    "local": (
        "a local constant becomes an IRI under urn:rifxml:local:, where infer writes a blank node",
        "give it an IRI of your own to choose its name",
    ),
    "any-property": (
        "in EYE, a variable property does not stand for rdf:first, rdf:rest or a built-in of N3",
        "other properties are matched and derived as in RIF",
    ),
    "integers": (
        "Jena computes with 64-bit integers, or else with doubles, and drops a decimal's fraction",
        "integers and doubles come out the same; in the data, write a fraction as a double",
    ),
    "whole": (
        "Jena keeps the fraction here if an argument is a float or a double",
        "a quotient of integers comes out the same",
    ),
    "fractions": (
        "Jena has no exact fractions, so this is computed with doubles",
        "the result is a double, and may be rounded",
    ),
    "numbers": (
        "Jena has no exact way to compare any two numbers in all its versions",
        "they are compared as doubles, so up to 15 digits come out the same, floats apart",
    ),
    "mixed": (
        "Jena also compares times of different types, and old versions ignore a decimal's fraction",
        "integers and doubles come out the same, and so do times of one type that all have a zone",
    ),
    "strings": (
        "this compares values of any type, and Jena orders no strings and no durations",
        "numbers and times come out the same",
    ),
    "subjects": (
        "Jena's noValue and backward rules may miss a derived triple whose subject is a literal",
        "this matters only if the data leads to a frame about a literal",
    ),
    "zones": (
        "{} does not take a time with no zone to be in UTC",
        "dates and dateTimes come out the same if all have a zone, or if none has",
    ),
    "equal": (
        "{} takes 1 and 1e0 for equal here, and so one instant in two zones",
        "old versions of Jena also ignore a decimal's fraction; other terms come out the same",
    ),
    "datatypes": (
        "{} may go by the datatype that a literal is written with, and RIF goes by its value",
        "write each literal with the datatype that is tested, and with one of XSD's",
    ),
    "property": (
        "SWRL has to know if a property has individuals or literals, and this one gets individuals",
        "if it has literals, state that: ex:p # owl:DatatypeProperty",
    ),
    "owl": (
        "an OWL reasoner gives this OWL's meaning, and infer does so only with a profile",
        "more may follow from it; and Pellet fires no rule that asks for sameAs",
    ),
    "edges": (
        'Pellet fails on dividing a double by 0, and finds nothing after ""',
        "other arguments come out the same",
    ),
    "pellet": (
        "this is a built-in of SWRL, but Pellet lacks it, and skips its rule",
        "use an engine that has it",
    ),
}


class Refusal(Exception):
    """`what` has no form in the target."""

    def __init__(self, what: str, element: Element | None = None, hint: str = "") -> None:
        self.what, self.element, self.hint = what, element, hint


class Remarks:
    """Gathers all refusals, so that one run shows them all."""

    def __init__(self, language: str, engine: str, file: str) -> None:
        self.language, self.engine, self.file = language, engine, file
        self.refusals: list[tuple[Origin, str, str]] = []
        self.differences: dict[str, dict[Origin, None]] = {}

    def refuse(self, origin: Origin, what: str, hint: str = "") -> None:
        self.refusals.append((origin, f"{what} has no form in {self.language}", hint))

    @contextmanager
    def about(self, origin: Origin) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.refuse(origin.at(refusal.element), refusal.what, refusal.hint)

    def differs(self, how: str, origin: Origin) -> None:
        self.differences.setdefault(how, {})[origin] = None

    def raise_refusals(self) -> None:
        found: list[Diagnostic] = []
        # Positions take a pass over the file, so those of one file are found together.
        findings: dict[Subject, list[Finding]] = {}
        for origin, message, hint in dict.fromkeys(self.refusals):
            if origin.subject is None or origin.element is None:
                found.append(origin.say("no-form", message, hint))
            else:
                finding = Finding("no-form", message, origin.element, hint)
                findings.setdefault(origin.subject, []).append(finding)
        found += [each for subject, own in findings.items() for each in subject.locate(own)]
        if found:
            raise RifError(in_source_order(found, self.file))

    def warnings(self) -> list[Diagnostic]:
        found = []
        for how, places in self.differences.items():
            message, hint = DIFFERENCES[how]
            message = counted(message.format(self.engine), len(places))
            found.append(next(iter(places)).say("target-differs", message, hint, "warning"))
        return found
