"""What an export gives."""

from dataclasses import dataclass

from .diagnostics import Diagnostic


@dataclass(frozen=True)
class Export:
    """`diagnostics` are warnings, among them each way in which the target differs from RIF."""

    text: str
    diagnostics: list[Diagnostic]
