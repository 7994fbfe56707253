"""Slips that show in a token and its neighbours. What has more than one reading is refused."""

import re

from ....diagnostics import clip
from ....diagnostics.suggestions import one_slip_apart
from ....standard.names import PLACEHOLDERS
from ..tables import table
from .lookahead import CLOSING, OPENING, Lookahead
from .notes import Notes
from .parser import Engine, Match, Refusal, start_of, text_of

# The tokens that a term can end with, and those that one can start with.
_TERM_ENDS = frozenset({"VAR", "IRI", "LITERAL", "STRING", "NUMBER", "WORD"})
TERM_STARTS = _TERM_ENDS | {"NAMED", "AGGREGATE"}
INVISIBLE = "\u200b\u2060\ufeff"
_ALL_KEYWORDS = (*sorted(table("rec").keywords - {"such", "that"}), "Prefix", "Base", "Dialect")
_DIRECTIVE_FORMS = {
    "Prefix": "Prefix(name <IRI>)",
    "Base": "Base(<IRI>)",
    "Dialect": "Dialect(Name)",
    "Import": "Import(IRI) or Import(IRI PROFILE)",
}
_AFTER_TERMS = (")", "]", "[", "#", "##", "=", "->", ",", "")
_ELSE = ("else", "elseif", "elsif", "elif", "otherwise")
_THOUSANDS = re.compile(r"[+-]?[0-9]{1,3}\D[0-9]{3}(?![0-9])")
_DECIMAL_COMMA = re.compile(r"[+-]?(?:[0-9]+,0[0-9]|[0-9]{1,3}(?:\.[0-9]{3})+,[0-9])")


class Slips:
    def __init__(self, engine: Engine, notes: Notes, ahead: Lookahead) -> None:
        self.engine, self.notes, self.ahead, self.text = engine, notes, ahead, engine.text
        self.spaced_lists: dict[int, bool] = {}  # by the offset of the opening bracket

    def term_ending_at(self, offset: int) -> Match | None:
        token = self.engine.marks[-1]
        if token.end() != offset or token.lastgroup not in _TERM_ENDS:
            return None
        return None if text_of(token) in self.engine.table.keywords else token

    def touching(self, second: Match) -> None:
        """A term that starts with no white space before it."""
        at, right = second.start(), second[0]
        signed = second.lastgroup == "NUMBER" and right[0] in "+-"
        first = self.term_ending_at(at)
        if first is None:
            if signed and self.engine.values[-1] in (")", "]") and self.text[at - 1] in ")]":
                message = f"{clip(right)} could be arithmetic, or a further term"
                raise Refusal("joined-terms", message, _arithmetic("...", right), offset=at)
            return
        left, kinds = text_of(first), (first.lastgroup, second.lastgroup)
        if kinds == ("VAR", "VAR"):
            if not left.endswith("-"):
                return
            left, right, signed = left[:-1], "-" + right, True
        if left.endswith(">") and right.startswith("<"):
            self.notes.habit("joined-terms", "two IRIs touch", at, "part them with a space")
            return
        code = "joined-numbers" if kinds == ("NUMBER", "NUMBER") else "joined-terms"
        left, right = clip(left, 30), clip(right, 30)
        message = f"{left}{right} could be one term, or the two terms {left} and {right}"
        hint = f"{_as_one_term(left, right, signed)}; for two, part them with a space"
        raise Refusal(code, message, hint, offset=start_of(first))

    def special_space(self, space: str, at: int) -> None:
        if (before := self.term_ending_at(at)) is None:
            return
        following = self.engine.token_at(at + 1)
        if following.lastgroup not in TERM_STARTS or start_of(following) > at + 1:
            return
        if space in INVISIBLE or _THOUSANDS.match(self.text, start_of(before)):
            message = f"U+{ord(space):04X} could lie inside one term, or part two"
            hint = "for one term, remove it; for two, write a plain space"
            raise Refusal("joined-terms", message, hint, offset=at)

    def comma(self, at: int) -> None:
        """Between digits, a comma parts arguments only where nothing else does."""
        before = self.term_ending_at(at)
        if not before or before.lastgroup != "NUMBER" or not self.text[at + 1 : at + 2].isdigit():
            return
        start = start_of(before)
        shaped = _THOUSANDS.match(self.text, start) or _DECIMAL_COMMA.match(self.text, start)
        if shaped or self.list_has_spaces():
            left, right = clip(text_of(before)), clip(text_of(self.engine.token_at(at + 1)))
            message = f"{left},{right} could be one number, or the two numbers {left} and {right}"
            hint = "write one with no comma, and with . before a fraction; part two with a space"
            raise Refusal("split-number", message, hint, offset=start)

    def list_has_spaces(self) -> bool:
        """Whether white space parts any two items of the innermost open bracket."""
        if not (openers := self.engine.openers()):
            return True
        if (start := openers[-1].offset) not in self.spaced_lists:
            tokens, spaced = self.ahead.tokens(start + 1), False
            for number, token in enumerate(tokens):
                if (text := text_of(token)) in CLOSING:
                    break
                spaced = spaced or (number > 0 and start_of(token) > token.start())
                if text in OPENING:
                    self.ahead.closer(tokens)
            self.spaced_lists[start] = spaced
        return self.spaced_lists[start]

    def at_sign(self, at: int) -> None:
        """FLD's `formula@module`, unless it is a language tag or an address that went wrong."""
        before, following = self.engine.marks[-1], self.ahead.next(at + 1)
        after_string = before.lastgroup in ("STRING", "LITERAL")
        if before.lastgroup in _TERM_ENDS and self.ahead.is_bare_word(following):
            name = clip(text_of(following))
            what = "a misspelt language tag" if after_string else "a part of some text"
            form = '"colour"@en-GB, with no space and no type' if after_string else '"in quotes"'
            message = f"@{name} could be {what}, or a query to a module"
            raise Refusal("syntax", message, f"write {form}; or a module as @_{name}", offset=at)
        if before.lastgroup == "STRING" and before.end() == at:
            message = "this @ is read as a query to a module, and not as a language tag"
            hint = 'a tag is written out, as in "text"@en; for a module, put a space before the @'
            self.notes.doubt("doubtful-name", message, at, hint)

    def odd_name(self, name: str, at: int) -> None:
        """A variable, a local constant or a bare word."""
        if name == "_" and self.ahead.after_offset(at + 1) != "->":
            message = "_ is read as a constant with an empty name, and not as a variable"
            hint = 'give a variable a name, as in ?any; write that constant ""^^rif:local'
        elif name.endswith("."):
            message = f"the full stop is read as a part of the name {clip(name)}"
            hint = 'a sentence ends without one; a name that has one is quoted: ?"x."'
        elif name.lower() in ("true", "false") and self.ahead.after_offset(at + len(name)) != "(":
            message = f"{name} is read as a local constant, and not as a boolean"
            formula = "And()" if name.lower() == "true" else "Or()"
            hint = f'write the value "{name.lower()}"^^xs:boolean, or the formula {formula}'
        else:
            return
        self.notes.doubt("doubtful-name", message, at, hint)

    def bare_word(self, text: str, at: int, match: Match) -> None:
        before = self.engine.marks[-1]
        if before.lastgroup == "IRI" and (stem := text_of(before)).endswith(":"):
            message = f"{clip(stem + ' ' + text)} could be one name, or two"
            hint = f"write {clip(stem + text)}, or else {clip(stem)} _{clip(text)}"
            raise Refusal("syntax", message, hint, offset=start_of(before))
        if text.lower() in _ELSE and self.ahead.finished_rule() is not None:
            hint = f"write a second rule, with the condition negated; or, for a constant, _{text}"
            raise Refusal("syntax", f"RIF has no {text}", hint, offset=at)
        if text in PLACEHOLDERS and self.ahead.after(match)[:1] in ("(", "{", "?"):
            message = f"{text} is no construct: it marks where a dialect may add one of its own"
            raise Refusal("syntax", message, f"for a constant, write _{text}", offset=at)
        self.refuse_misspelt_keyword(text, at, match)
        self.odd_name(text, at)

    def refuse_misspelt_keyword(self, text: str, at: int, match: Match) -> None:
        """Read as a constant, `and(...)` or `Forall`'s misspelling would change the rule."""
        if text[0].islower() and text.capitalize() not in _ALL_KEYWORDS and text != "ineg":
            slips: tuple[str, ...] = ("Forall", "Exists", "External")
        else:
            slips = _ALL_KEYWORDS
        meant = next((k for k in slips if k.lower() == text.lower()), None) or next(
            (k for k in slips if _resembles(text.lower(), k.lower())), None
        )
        if meant is None:
            return
        following = self.ahead.next(match.end())
        if meant in ("Forall", "Exists", "Naf", "Neg", "Not", "If", "Then"):
            # Among arguments, `not ?x` is as likely two terms as a negation, so both are refused.
            in_place = text_of(following) == "(" or self.ahead.starts_term(following)
            in_place = in_place or (text.lower() == meant.lower() and following.lastgroup == "WORD")
        else:
            in_place = text_of(following) == "(" or (meant == "Group" and text.lower() == "group")
            in_place = in_place and text_of(following) not in _AFTER_TERMS
        between = self.engine.values[-1] in (")", "]") and text_of(following) not in _AFTER_TERMS
        if text.lower() in ("and", "or") and between and not in_place:
            hint = f"write {meant}(first second)"
            raise Refusal("syntax", f"`{text}` cannot join two formulas", hint, offset=at)
        if not in_place:
            return
        if text in _DIRECTIVE_FORMS:
            message, hint = f"this {text} is malformed", f"write {_DIRECTIVE_FORMS[text]}"
        elif text == meant:
            message, hint = f"this edition has no {text}", "pass --edition rec"
        else:
            message = f"`{text}` is no keyword; did you mean `{meant}`?"
            hint = f"if it is meant as a constant, write _{text}"
        raise Refusal("syntax", message, hint, offset=at)


def _as_one_term(left: str, right: str, signed: bool) -> str:
    if left.endswith(('"', "”")) or right.startswith(('"', "“")):
        return r"inside a string, a quote is written \" and a backslash \\"
    if signed:
        return _arithmetic(left, right) + '; a date is written "..."^^xs:date' * left.isdigit()
    if left[0] in "+-.0123456789":
        return "a number has only digits, a point and an exponent, and other text needs quotes"
    return "for one, write text in quotes, or a whole IRI in <...>"


def _arithmetic(left: str, right: str) -> str:
    function = "add" if right[0] == "+" else "subtract"
    return f"arithmetic is written External(func:numeric-{function}({left} {right[1:]}))"


def _resembles(word: str, keyword: str) -> bool:
    """Among short words, only swapped letters are a likelier slip than another word."""
    return one_slip_apart(word, keyword) and (len(keyword) > 4 or sorted(word) == sorted(keyword))
