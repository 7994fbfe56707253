"""Facts in RIF may have the flawed terms of a graph, so that what `infer` wrote can be fed back."""

import re

from ...diagnostics import Finding, counted
from ...standard import iri
from ...standard.names import IRI, PLAIN_LITERAL
from ...syntax.parsed import text_of

_TAGGED = r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*\Z"


def tolerating_flaws(findings: list[Finding], flawed_iris: set[str]) -> list[Finding]:
    """One warning in place of the errors for such terms. Their IRIs are added to `flawed_iris`."""
    flaws, others = list[Finding](), list[Finding]()
    for finding in findings:
        space, text = finding.element.get("type", ""), text_of(finding.element)
        is_iri = space == IRI and iri.is_absolute(text)
        is_flaw = is_iri or (space == PLAIN_LITERAL and re.search(_TAGGED, text))
        (flaws if is_flaw and finding.code == "invalid-literal" else others).append(finding)
        flawed_iris.update(each for each in (space, text * is_iri) if iri.fault(each))
    for first in flaws[:1]:
        message = counted(f"{first.message}, but is kept as it is", len(flaws))
        others.append(Finding("flawed-data", message, first.element, "", "warning"))
    return others
