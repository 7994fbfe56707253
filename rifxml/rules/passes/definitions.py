"""Apply an equation such as `f(?n) = ...` only to the terms that occur.

It applies if the equation is a definition: it gives each term of a function at most one value, no
other equation speaks of that function, and no condition takes its terms apart. The terms that do
not occur can then have their values without changing anything else.
"""

from ..binding_order import is_forward
from ..form import Body, Call, Var, calls_in, variables_in
from ..plan import Gap, Plan


def is_definition(gap: Gap, plan: Plan) -> bool:
    if gap.term is None:
        return False
    operator, *arguments, _ = gap.term.terms
    variables = [each for each in arguments if isinstance(each, Var)]
    are_apart = len(set(variables)) == len(variables) and all(each.name for each in variables)
    if isinstance(operator, Var) or not are_apart:
        return False
    rivals = [each.term for each in plan.gaps if each.term and each.term is not gap.term]
    rivals += [
        site.call
        for site in plan.sites
        if isinstance(site.call, Call)
        and site.call.kind == "build"
        and not is_forward(site.call, site.inputs)
    ]
    # A negation that is judged as a whole takes apart the terms that it cannot build.
    for negation in (site.call for site in plan.sites if not isinstance(site.call, Call)):
        known = _determined(negation.body, set(negation.variables))
        builds = (call for call in calls_in(negation.body) if call.kind == "build")
        rivals += [call for call in builds if not variables_in(call.terms[:-1]) <= known]
    for rival in rivals:
        first = rival.terms[0]
        if rival.shape == gap.term.shape and (isinstance(first, Var) or first == operator):
            return False
    return gap.rule.head.variables <= _determined(gap.rule.body, {*variables})


def _determined(body: Body, known: set[Var]) -> set[Var]:
    """The variables that have one value, once these have."""
    size = -1
    while size < len(known):
        size = len(known)
        for call in body:
            if isinstance(call, Call) and call.kind != "predicate":
                unknown = [t for t in call.terms if isinstance(t, Var) and t not in known]
                if unknown == [call.terms[-1]] or (call.kind == "same" and len(unknown) == 1):
                    known |= call.variables
    return known
