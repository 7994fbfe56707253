"""Which of many names may be a misspelling of which other, where both are the user's own."""

import re
from collections.abc import Iterable, Iterator

from .suggestions import one_slip_apart

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+")
_NO_LETTER = re.compile(r"[\W\d_]+")
_SHORTEST, _LONGEST = 3, 100
# Words that are common in names, and are one slip away from another such word.
_LOOK_ALIKES = """
after alter angle ankle area arena band bank base batch bill bind block book boot brand breadth
build built buy call came card care cars cart case cash cast cause cell chair chain clause clock
close code cold color colon come cook core cost count court date data dead deal debit debt depth
death dose drink drive east eight else even event face fact fail fall false farm fast feet file fill
film find fine fire fired firm first five flag flat food foot form from full game gate gender give
gold good grade grand grant hard hate hates have head heat height hire hired hold home hose host
hour house horse item kind king lack land lane last late lead least lease left lender lift light
like likes line lines link links lint list live lives load loan lock long lose loss lost love loves
lower made maid mail main make male mark mask mass match mate meal mean meat mile mode model modal
more most mother mount move name near need nest new next night node none nose note now old other
over owed owes own owner owns pace pack page paid pair park part pass past patch path peer place
plan plane plant plate play port pose post power price prime prize race rank rare rate read real
rear render rent rest right ring rise risk road role room root rose round route rule safe sale salt
same save scale scope score seat seed sell send sender sent seven shape share ship shop shot show
side sign site size slot sold song sort sound stack stage start state stock stop store story tail
take tall task team tender term test text tile time title tool tower town trade trail train trial
true type unit user uses used value valve vote wage walk wall want ward watch water week weight well
west wide wife wind wine word work world year zone
"""
_WORDS = frozenset(_LOOK_ALIKES.split())
# An employer is no misspelt employee.
_ROLE_ENDINGS = ({"er", "ee"}, {"or", "ee"})


def letters(name: str) -> str:
    """What is left of a name without its case, digits and separators."""
    return _NO_LETTER.sub("", name).lower()


class NearNames:
    """Finds the stems that are at most one slip from another, without trying each."""

    def __init__(self, stems: Iterable[str]) -> None:
        self.by_key: dict[str, list[str]] = {}
        for stem in stems:
            for key in _keys(stem):
                self.by_key.setdefault(key, []).append(stem)

    def of(self, stem: str) -> Iterator[str]:
        found = {each for key in _keys(stem) for each in self.by_key.get(key, ())}
        return (each for each in sorted(found) if each == stem or one_slip_apart(stem, each))


def _keys(stem: str) -> set[str]:
    """Two stems that are one slip apart become equal if each loses at most one letter."""
    has_slips = _SHORTEST <= len(stem) <= _LONGEST
    return {stem, *(stem[:i] + stem[i + 1 :] for i in range(len(stem) * has_slips))}


def is_misspelling(first: str, second: str) -> bool:
    """For two names whose letters are near: whether that is more likely a slip than intended."""
    a, b = letters(first), letters(second)
    if a == b:
        # Those that differ only in digits are meant to, and so are x and X.
        return len(a) >= _SHORTEST and re.sub(r"\d", "", first) != re.sub(r"\d", "", second)
    if max(len(a), len(b)) <= _SHORTEST and sorted(a) != sorted(b):
        return False
    own, other = ({each.lower() for each in _WORD.findall(name)} for name in (first, second))
    differing = own ^ other
    are_labels = all(len(word) == 1 for word in differing)  # as in planA and planB
    are_roles = {a[-2:], b[-2:]} in _ROLE_ENDINGS
    is_plural = a + "s" == b or b + "s" == a
    return not (are_labels or are_roles or (all(map(_is_a_word, differing)) and not is_plural))


def _is_a_word(word: str) -> bool:
    return word in _WORDS or word.removesuffix("ed") in _WORDS or word.removesuffix("ing") in _WORDS
