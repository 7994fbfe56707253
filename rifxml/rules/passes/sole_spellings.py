"""Write a value that has only one spelling in that way, without asking where it came from.

It applies to each value that all the facts, rules and calls spell alike, and to each term that is
made of such. In most data that is every value, and no rule has to be matched again.
"""

from ...logic.values import Value, is_literal
from ..knowledge import Knowledge
from ..switches import Pass


def to_be_traced(knowledge: Knowledge) -> set[int]:
    """The numbers whose spelling depends on the fact that they are in."""
    entries, found = knowledge.numbering.entries, set(knowledge.numbering.ambiguous)
    if Pass.SOLE_SPELLINGS not in knowledge.passes:
        found.update(
            n for n, each in enumerate(entries) if isinstance(each, Value) and is_literal(each)
        )
    # A term's parts come before it.
    for number, entry in knowledge.numbering.nodes() if found else ():
        if not found.isdisjoint(entry.parts):
            found.add(number)
    return found
