"""Call a built-in as soon as it has its inputs, so that a test can keep a join small.

Otherwise a call waits until the other conditions of its rule hold. Going ahead applies only to the
built-ins, which have no effects. What goes wrong in such a call is held back, and counts only if
the other conditions turn out to hold: see engines/incidents.py.
"""

from ..binding_order import Waits
from ..form import Call
from ..knowledge import Knowledge
from ..switches import Pass


def waiting_calls(knowledge: Knowledge) -> Waits | None:
    """The test of which calls have to wait. None if none has."""
    if Pass.EARLY_BUILT_INS not in knowledge.passes:
        return lambda call: call.kind in ("function", "predicate")

    def is_supplied(call: Call) -> bool:
        return call.shape.kind in knowledge.externals

    return is_supplied if knowledge.externals else None
