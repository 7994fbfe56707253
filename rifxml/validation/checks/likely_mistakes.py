"""A condition that asks for what nothing gives was meant to ask for what is close and is given.

That a symbol is not given is no mistake by itself: other data may have it.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise, zip_longest
from typing import TypeAlias

from ...diagnostics import Diagnostic, Finding, clip, counted, listing
from ...diagnostics.misspellings import letters
from ...logic.subject import Subject
from ...logic.usage import CLASS, INDIVIDUAL, PROPERTY, Form, Symbol, Usage, Use
from ...logic.variables import AGGREGATE_TAGS
from ...standard.names import ARGS, CONST, IRI, OP, OR, SLOT, VAR, Element, rif
from .close_symbols import Close, close_pairs, is_shared_vocabulary, parts
from .scope import negated_variables

# The IRIs of some graphs: their properties, their classes, and as individuals, all of them.
Data: TypeAlias = Mapping[Form, Collection[str]]
_Found: TypeAlias = Iterator[tuple[Subject, Finding]]

_IN_A_FORMULA = OP, SLOT, rif("class")
# An atom, and what people write it for.
_TRIPLE_FOR = {Form("predicate", 2): PROPERTY, Form("predicate", 1): CLASS}
_ATOM_FOR = {triple: atom for atom, triple in _TRIPLE_FOR.items()}


def likely_mistakes(
    documents: Sequence[Subject], question: Subject | None = None, data: Data | None = None
) -> list[Diagnostic]:
    usage = Usage(documents, question)
    judge = _Judge(usage, data or {})
    found = {each: list(negated_variables(each, each is question)) for each in usage.subjects}
    for subject, findings in found.items():
        if next(subject.logic.iter(*AGGREGATE_TAGS), None) is not None:
            from ...logic.aggregate_slips import aggregate_slips

            findings += aggregate_slips(subject)
    for subject, finding in chain(judge.other_forms(), judge.not_given(), judge.not_used()):
        found[subject].append(finding)
    return [each for subject, findings in found.items() for each in subject.locate(findings)]


class _Judge:
    def __init__(self, usage: Usage, data: Data) -> None:
        self.usage, self.data = usage, data

    def is_in_data(self, symbol: Symbol, form: Form = INDIVIDUAL) -> bool:
        return symbol[0] == IRI and symbol[1] in self.data.get(form, ())

    def is_known(self, symbol: Symbol) -> bool:
        return symbol in self.usage.given or self.is_in_data(symbol)

    def givers(self, symbol: Symbol, form: Form, asking: list[Use]) -> list[bool]:
        """For each source of a symbol, whether it is other than the rules with these uses."""
        sentences = {use.sentence for use in asking}
        given = self.usage.of(symbol).given
        # Whatever a symbol stands as, a variable can take it for an individual.
        uses = chain(*given.values()) if form == INDIVIDUAL else given.get(form, ())
        return [use.sentence not in sentences for use in uses] + [True] * self.is_in_data(
            symbol, form
        )

    def other_forms(self) -> _Found:
        """Symbols that are given, but not as they are asked for."""
        for symbol in filter(self.is_known, self.usage.asked):
            if not self.is_in_data(symbol) and self.usage.has_one_form(symbol):
                continue
            asked, given = self.usage.of(symbol)
            for form, uses in asked.items():
                is_given = form in given or self.is_in_data(symbol, form)
                if not is_given and (said := self.other_form(symbol, form, uses)):
                    yield _finding("not-given", uses, *said)
            yield from self.other_forms_given(symbol)

    def other_forms_given(self, symbol: Symbol) -> _Found:
        """One head has a symbol in a form that nothing asks for, beside a form that is in use."""
        asked, given = self.usage.of(symbol)
        for form, (use, *more) in given.items():
            used = [each for each in asked if each in given and _is_mistaken_for(form, each)]
            if more or form in asked or not used or self.is_in_data(symbol, form):
                continue
            # A rule that has the symbol in two forms shows that its author knows both.
            if (
                sum(e.sentence is use.sentence for e in chain(*asked.values(), *given.values()))
                == 1
            ):
                example = asked[used[0]][0]
                shown = example.subject.show(_call(example.element), 100)
                message = f"nothing asks for {use.subject.show(use.element)} in this form"
                yield _finding("not-used", [use], message, f"a condition has {shown}")

    def other_form(self, symbol: Symbol, form: Form, uses: list[Use]) -> tuple[str, str] | None:
        (subject, element), given = uses[0], self.usage.of(symbol).given
        name = subject.show(element)
        others = [e for e in given if e.role == form.role and any(self.givers(symbol, e, uses))]
        twin = _TRIPLE_FOR.get(form) or _ATOM_FOR.get(form)
        # A rule that turns the one form into the other shows that its author knows both.
        givers = self.givers(symbol, twin, uses) if twin else []
        has_twin = (givers and all(givers)) or (form in _TRIPLE_FOR and self.is_in_data(symbol))
        if not (others or has_twin) or form.role in self.usage.open_roles:
            return None
        if others:
            message = (
                f"nothing gives {name} with {_arguments(form)}, only with {_arguments(others[0])}"
            )
            example = given[others[0]][0]
            return message, f"write it as in {example.subject.show(_call(example.element), 100)}"
        if form in _ATOM_FOR:
            atom = f"{name}({'?x ?y' if form == PROPERTY else '?x'})"
            return f"nothing gives {name} as a {form.role}, only as a predicate", f"write {atom}"
        first, *second = map(subject.show, _call(element).iterfind(f"{ARGS}/*"))
        triple = f"{first}[{name} -> {second[0]}]" if second else f"{first} # {name}"
        return f"nothing gives {name} as a predicate, only in triples or frames", f"write {triple}"

    @cached_property
    def unknown(self) -> list[Symbol]:
        return [each for each in self.usage.asked if not self.is_known(each)]

    def not_given(self) -> _Found:
        """Symbols that stand only in conditions."""
        closest: dict[tuple[Symbol, Form], tuple[bool, Symbol]] = {}
        for symbol, close in close_pairs(self.unknown, [*self.usage.given, *self.of_data()]):
            for form, uses in self.usage.of(symbol).asked.items():
                if self.may_be_meant(close, symbol, form, uses):
                    rank = close.is_foreign, close.symbol
                    closest[symbol, form] = min(rank, closest.get((symbol, form), rank))
        for (symbol, form), (_, meant) in closest.items():
            uses = self.usage.of(symbol).asked[form]
            name, other = _spelt(uses[0], symbol, meant)
            message = f"nothing gives {name}, but {other} is given"
            yield _finding("not-given", uses, message, f"did you mean {other}?")

    def of_data(self) -> Iterable[Symbol]:
        """Individuals are many, and are looked through only if one is missing."""
        forms = (
            {f for each in self.unknown for f in self.usage.of(each).asked} if self.data else set()
        )
        forms = {_TRIPLE_FOR.get(each, each) for each in forms}
        return ((IRI, text) for form in forms for text in self.data.get(form, ()))

    def may_be_meant(self, close: Close, symbol: Symbol, form: Form, uses: list[Use]) -> bool:
        givers = self.givers(close.symbol, form, uses)
        # There may be a second slip. But ex:Parent and ex:parent are meant to differ in form.
        is_misspelt = letters(parts(symbol)[1]) != letters(parts(close.symbol)[1])
        for other in (*self.usage.of(close.symbol).given, *_ATOM_FOR) if is_misspelt else ():
            if _is_mistaken_for(form, other):
                givers += self.givers(close.symbol, other, uses)
        others = self.usage.of(close.symbol).asked.get(form, [])
        if not any(givers) or _are_alternatives(uses, others):
            return False
        if not close.is_foreign:
            return True
        # Rules often translate between vocabularies, and the same local name is in many.
        if not all(givers) or is_shared_vocabulary(symbol):
            return False
        if self.is_in_data(close.symbol, form):
            return not others
        return form != INDIVIDUAL and self.inputs_of.get(parts(symbol)[0]) == 1

    @cached_property
    def inputs_of(self) -> dict[str, int]:
        """For each namespace, how many of its symbols are asked for and left to the data."""
        inputs = (each for each in self.usage.asked if each not in self.usage.given)
        return Counter(parts(each)[0] for each in inputs)

    def not_used(self) -> _Found:
        """Symbols that stand once, in a head or a fact, beside a close one that is in use."""
        usage, told = self.usage, set()
        in_use = dict.fromkeys(
            e for e, count in usage.given.items() if count > 1 or e in usage.asked
        )
        strays = [e for e in usage.given if e not in in_use and not self.is_in_data(e)]
        for stray, (meant, is_foreign) in close_pairs(strays, list(in_use)):
            is_plural = letters(stray[1]) == letters(meant[1]) + "s"
            for form, uses in (
                usage.of(stray).given.items() if not (is_foreign or is_plural) else ()
            ):
                is_data = form == INDIVIDUAL and not uses[0].is_in_a_rule
                if form in usage.of(meant).given and not is_data and stray not in told:
                    told.add(stray)
                    name, other = _spelt(uses[0], stray, meant)
                    message = f"{name} stands only here, and {other} in several places"
                    yield _finding("not-used", uses, message, f"did you mean {other}?")


def _is_mistaken_for(form: Form, other: Form) -> bool:
    """Whether the two differ only in their arguments, or as an atom does from its triple."""
    is_twin = other in (_TRIPLE_FOR.get(form), _ATOM_FOR.get(form))
    return form != other and (form.role == other.role or is_twin)


def _finding(code: str, uses: list[Use], message: str, hint: str) -> tuple[Subject, Finding]:
    subject, element = uses[0]
    return subject, Finding(code, counted(message, len(uses)), element, hint, "warning")


def _spelt(use: Use, *symbols: Symbol) -> list[str]:
    return [clip(use.subject.spell(*each), 200) for each in symbols]


def _call(operator: Element) -> Element:
    """The atom, function term, frame or membership. A proposition is its own."""
    role = operator.getparent()
    return operator if role is None or role.tag not in _IN_A_FORMULA else next(role.iterancestors())


def _arguments(form: Form) -> str:
    if isinstance(form.arguments, frozenset):
        return f"the arguments {clip(listing(sorted(form.arguments), 'and'))}"
    count = form.arguments
    return "no brackets" if count is None else f"{count} argument{'s' * (count != 1)}"


def _are_alternatives(uses: list[Use], others: list[Use]) -> bool:
    """Whether an Or offers the one in place of the other, as for two spellings of colour."""
    own = [_branches(use) for use in uses]
    offered = dict(chain.from_iterable(_branches(use).items() for use in others if all(own)))
    # Only a branch that has nothing else to tell it from the other is taken for that.
    return all(
        any(_is_twin(branch, offered.get(choice)) for choice, branch in each.items())
        for each in own
    )


def _is_twin(branch: Element, other: Element | None) -> bool:
    if other is None or other is branch:
        return False
    texts = ([each.text for each in tree.iter(CONST, VAR)] for tree in (branch, other))
    return sum(a != b for a, b in zip_longest(*texts)) == 1


def _branches(use: Use) -> dict[Element, Element]:
    """For each Or around it, the branch that it is in."""
    ancestors = list(use.element.iterancestors())
    return {outer: inner for inner, outer in pairwise(ancestors) if outer.tag == OR}
