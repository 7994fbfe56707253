"""Say which limit a job has reached, and what it was doing then."""

from collections.abc import Mapping

from ..diagnostics import CannotDecide
from ..diagnostics.limits import MAX_FACTS
from ..diagnostics.memory import size_text
from ..engines.supervision.watch import Watch
from ..rules.form import Origin, Rule
from ..rules.knowledge import Knowledge, Production
from ..rules.loading.profiles import is_ruleset


def _limit(bound: str, watch: Watch) -> tuple[str, str]:
    """The limit in words, and the option that sets it."""
    seconds, facts = watch.most_seconds, watch.bounds.facts or MAX_FACTS
    return {
        "time": (f"{seconds:g} second{'s' * (seconds != 1)}", "--timeout"),
        "facts": (f"{facts:,} new facts", "--max-facts"),
        "names": (f"{facts:,} new facts, under all the names of equal terms", "--max-facts"),
        "answers": (f"{facts:,} answers", "--max-facts"),
        "memory": (f"{size_text(watch.most_bytes)} of memory", "--memory"),
        "depth": ("nesting", ""),
    }[bound]


def query_stopped(bound: str, watch: Watch, file: str) -> CannotDecide:
    reached, option = _limit(bound, watch)
    message = f"the query stopped at the limit of {reached}"
    return CannotDecide([Origin(file).say("limit", message, f"raise {option}" * bool(option))])


def search_stopped(
    bound: str, watch: Watch, file: str, knowledge: Knowledge, seconds: Mapping[str, float]
) -> CannotDecide:
    """`seconds` is the time that has gone to each of the caller's functions."""
    reached, option = _limit(bound, watch)
    message, origin = f"the search stopped at the limit of {reached}", Origin(file)
    slow = [name for name, spent in seconds.items() if spent > watch.most_seconds / 2]
    if bound == "time" and slow:
        message += f", most of which went to the external <{slow[0]}>"
        return CannotDecide([origin.say("limit", message, "raise --timeout, or make it faster")])
    if bound == "time" and knowledge.formulas:
        hint = "Z3 tries each fact or answer in turn; ask for one with entails, or raise --timeout"
        return CannotDecide([origin.say("limit", message, hint)])
    culprit = watch.latest if watch.runaway is None else watch.runaway
    hint = f"if the facts have an end, raise {option}; if not, guard the rule"
    if watch.is_sure_to_end:
        hint = f"raise {option}, unless a rule lacks a condition that should narrow it"
    rules: list[Rule | Production] = [*knowledge.rules, *knowledge.productions]
    if culprit is not None and is_ruleset(rules[culprit].origin.file):
        # A line in a profile's own file would mean nothing to the reader.
        message += ", while the rules for RDF and the profile ran"
        hint += ". Their facts count too, as the ?x # C of each rdf:type does" * (bound == "facts")
    elif culprit is not None and bound != "names":
        is_looping = watch.runaway is not None or bool(knowledge.productions)
        message += ", and this rule kept firing" if is_looping else ", while this rule ran"
        origin = rules[culprit].origin
    return CannotDecide([origin.say("limit", message, hint * bool(option))])
