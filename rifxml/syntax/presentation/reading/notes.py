"""What the reader of presentation text notices on its way: habits, doubts, errors and comments."""

from ....diagnostics import Diagnostic, clip, counted, in_source_order
from ....diagnostics.source import Source


class Notes:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.errors: list[Diagnostic] = []
        self.doubts: dict[int, Diagnostic] = {}  # by offset
        self.comments: dict[int, str] = {}  # by offset
        self.latest = -1  # the offset of the latest habit or error
        self.last_negation = 0  # the offset of the latest Not
        self.has_spaced_call = False  # whether a space stands before some call's bracket
        self.has_numbered_variable = False  # one such as ?x-1
        self.has_constraint = self.has_empty_quantifier = False
        self._first: dict[str, tuple[int, str, str]] = {}
        self._places: dict[str, set[int]] = {}

    def habit(self, code: str, message: str, offset: int, hint: str = "") -> None:
        self.latest = offset
        if code not in self._first or offset < self._first[code][0]:
            self._first[code] = offset, message, hint
        self._places.setdefault(code, set()).add(offset)

    def doubt(self, code: str, message: str, offset: int, hint: str) -> None:
        """Text that probably means something else. Each place needs a look, so each is told."""
        self.latest = offset
        self.doubts[offset] = self.source.diagnostic(code, message, offset, hint, "warning")

    def places(self, code: str) -> set[int]:
        return self._places.get(code, set())

    def bare_word(self, word: str, offset: int) -> None:
        message = f"the bare word {clip(word)} is read as a local constant"
        hint = f"write _{clip(word)}, or give it a prefix"
        if word.lower() in ("true", "false"):
            # With the usual hint, the warnings would go, and it would still match no boolean.
            hint = f'for the boolean, write "{word.lower()}"^^xs:boolean'
        self.habit("bare-word", message, offset, hint)

    def error(self, code: str, message: str, offset: int, hint: str = "") -> None:
        self.latest = offset
        self.errors.append(self.source.diagnostic(code, message, offset, hint))

    def warnings(self) -> list[Diagnostic]:
        """One for each kind of habit, at its first place and with a count, and each doubt."""
        habits = [
            self.source.diagnostic(
                code, counted(message, len(self._places[code])), offset, hint, "warning"
            )
            for code, (offset, message, hint) in self._first.items()
        ]
        return in_source_order([*habits, *self.doubts.values()], self.source.name)
