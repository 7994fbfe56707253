"""Validate, convert and run W3C RIF, and check dialects against FLD."""

from importlib import import_module
from typing import TYPE_CHECKING

from .api import (
    Document,
    check,
    compare,
    entails,
    evaluate,
    export,
    from_graph,
    import_rules,
    infer,
    load,
    loads,
    query,
    restricts,
    schema,
    validate,
)
from .diagnostics import CannotDecide, Diagnostic, RifError, UsageError

if TYPE_CHECKING:
    from .comparison.documents import Comparison
    from .evaluation.documents import Evaluation
    from .exported import Export
    from .reasoner import Reasoner
    from .reasoning.questions import Entailment
    from .reasoning.results.answers import Answers
    from .reasoning.results.check import Check
    from .reasoning.results.inference import Inference
    from .restriction.decision import Restriction
    from .validation.judgement import Report

__version__ = "0.1.0"

__all__ = [
    "Answers",
    "CannotDecide",
    "Check",
    "Comparison",
    "Diagnostic",
    "Document",
    "Entailment",
    "Evaluation",
    "Export",
    "Inference",
    "Reasoner",
    "Report",
    "Restriction",
    "RifError",
    "UsageError",
    "check",
    "compare",
    "entails",
    "evaluate",
    "export",
    "from_graph",
    "import_rules",
    "infer",
    "load",
    "loads",
    "query",
    "restricts",
    "schema",
    "validate",
]

_RESULTS = {
    "Answers": ".reasoning.results.answers",
    "Check": ".reasoning.results.check",
    "Entailment": ".reasoning.questions",
    "Inference": ".reasoning.results.inference",
    "Reasoner": ".reasoner",
    "Comparison": ".comparison.documents",
    "Evaluation": ".evaluation.documents",
    "Export": ".exported",
    "Report": ".validation.judgement",
    "Restriction": ".restriction.decision",
}


def __getattr__(name: str) -> object:
    # These classes live beside their work, and some of that takes long to import.
    if name not in _RESULTS:
        raise AttributeError(f"module 'rifxml' has no attribute {name!r}")
    return getattr(import_module(_RESULTS[name], __name__), name)
