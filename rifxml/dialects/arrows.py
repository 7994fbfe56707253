"""Arrow expressions: `(term term) => atomic`, `(key->term) => term` and `(term*) => atomic`."""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple, TypeAlias

from ..diagnostics import clip
from ..settings.tables import Settings

_ARROW = re.compile(r"\s*(?:\(([^()]*)\)|([^\s()=⇒]+))\s*(?:=>|⇒)\s*([^\s(),]+)\s*")
_ANY_NAME = "*"

# A name and a signature. A positional argument has no name.
Argument: TypeAlias = tuple[str, str]


class Arrow(NamedTuple):
    """Named arguments are sorted. The argument at `repeats` stands any number of times."""

    arguments: tuple[Argument, ...]
    result: str
    repeats: int = -1

    def __str__(self) -> str:
        parts = (
            f"{key}->{name}" if key else name + "*" * (place == self.repeats)
            for place, (key, name) in enumerate(self.arguments)
        )
        return f"({' '.join(parts)}) => {self.result}"

    def arguments_for(self, keys: list[str]) -> tuple[Argument, ...]:
        """With the repeated one spelt out, as far as it can be for a call with these names."""
        if self.repeats < 0:
            return self.arguments
        before, after = self.arguments[: self.repeats], self.arguments[self.repeats + 1 :]
        key, name = self.arguments[self.repeats]
        if key != _ANY_NAME:
            return before + (("", name),) * (len(keys) - len(before + after)) + after
        further = list(filter(None, keys))
        for named, _ in before + after:
            if named in further:
                further.remove(named)
        return tuple(sorted([*before, *after, *((each, name) for each in further)]))

    def takes(self, given: Sequence[tuple[str, Container[str]]]) -> bool:
        """Whether arguments fit. Each is a name, and its signatures with all those above them."""
        return _fit(self.arguments_for([key for key, _ in given]), given)

    def covers(self, other: "Arrow") -> bool:
        """Whether this says all that the other does."""
        keys = [key for place, (key, _) in enumerate(other.arguments) if place != other.repeats]
        extra = [other.arguments[other.repeats][0] and "\0"] if other.repeats >= 0 else []
        # Past the length of both, more repetitions show nothing new.
        calls = (keys + extra * times for times in range(len(self.arguments) + 2))
        is_alike = all(self.arguments_for(each) == other.arguments_for(each) for each in calls)
        return is_alike and self.result == other.result


def _fit(wanted: tuple[Argument, ...], given: Sequence[tuple[str, Container[str]]]) -> bool:
    if len(wanted) != len(given):
        return False
    if len({key for key, _ in wanted} - {""}) in (0, len(wanted)):
        pairs = zip(wanted, sorted(given, key=lambda each: each[0]), strict=True)
        return all(a == b and name in names for (a, name), (b, names) in pairs)
    # A name repeats, so any argument of that name may be the one that is meant.
    key, name = wanted[0]
    return any(
        _fit(wanted[1:], [*given[:i], *given[i + 1 :]])
        for i, (other, names) in enumerate(given)
        if other == key and name in names
    )


def read_arrow(table: Settings, key: str, text: str, within: str, names: Container[str]) -> Arrow:
    """A signature that has one of these `names` may end in * or + without repeating."""
    if (parts := _ARROW.fullmatch(text)) is None:
        hint = "write (term term) => atomic, (term*) => atomic, or (key->term) => term"
        raise table.error(key, f'"{clip(text.strip())}" is no arrow expression', hint, within)
    arguments: list[tuple[Argument, bool]] = []
    for word in re.sub(r"\s*->\s*", "->", parts[1] or parts[2] or "").split():
        label, _, name = word.rpartition("->")
        if label or name in names or not name.endswith(("*", "+")):
            arguments.append(((label, name), label == _ANY_NAME))
        else:
            arguments += [(("", name[:-1]), False)] * name.endswith("+") + [(("", name[:-1]), True)]
    if len({bool(label) for (label, _), _ in arguments}) > 1:
        message = f"{text.strip()} mixes named and positional arguments"
        raise table.error(key, message, value=within)
    if arguments and arguments[0][0][0]:
        arguments.sort()
    repeated = [place for place, (_, repeats) in enumerate(arguments) if repeats]
    if len(repeated) > 1:
        raise table.error(key, f"only one argument of {text.strip()} can repeat", value=within)
    return Arrow(tuple(each for each, _ in arguments), parts[3], *repeated)
