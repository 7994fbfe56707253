"""Explain a token that the grammar has no place for, and find where to read on after it."""

import re
from itertools import pairwise

from ....diagnostics import clip, listing
from ....diagnostics.source import Source
from ....standard.names import AGGREGATES
from ..tables import END
from .lookahead import Lookahead, indentation, starts_line
from .parser import Engine, Opener, Refusal, start_of, text_of

_CLOSERS = {"(": ")", "[": "]", "{": "}", "(*": "*)"}
_EXPECTED = {
    "VAR": "a variable",
    "IRI": "an IRI",
    "NUMBER": "a priority",
    "LITERAL": "an IRI",
    "NAMED": "a named argument",
    "BODY_OPEN": "`(`",
    END: "the end of the file",
}
# These can follow nearly any term, so naming them would bury what is missing.
_OPERATORS = ("(", "[", "#", "##", "=", "@", ":-", ",", "(*", "PATTERN_OPEN", "SORT", "STRING")
_FOREIGN = {
    **dict.fromkeys(("<-", "=>"), "a rule is head :- condition; comparisons are built-ins"),
    "<=": "a rule is head :- condition; compare by External(pred:numeric-less-than-or-equal(a b))",
    "!=": "write Naf ?x = ?y for any terms, or Not(?x = ?y) in a production rule; "
    "for numbers, External(pred:numeric-not-equal(?x ?y))",
    "@prefix": "this is no RIF: Turtle goes after --data, and import_rules takes other rules",
    "/*": "a comment starts with #| and ends with its line, or stands in (* *)",
    "--": "a comment starts with #| and ends with its line; an arrow is written ->",
    "//": "a comment is a line that starts with #; a whole IRI stands in <...>",
}
_FORMS = {
    "Forall": "Forall ?x ?y (formula)",
    "Exists": "Exists ?x ?y (formula)",
    "If": "If condition Then Do(...)",
    "Not": "Not(formula)",
    "External": "External(name(arguments))",
    "Import": "Import(<IRI>) or Import(<IRI> <profile>)",
    "Module": "Module(name <IRI>)",
    "Do": "Do((?v New()) Assert(...) Retract(...))",
    "Group": "Group(sentence sentence)",
}
_STRAY = {
    "(": "round brackets do not group; leave them out, or write And(...)",
    ".": "a rule or fact ends without a full stop",
    ";": "write Or(first second) for alternatives; a rule ends without a semicolon",
    "'": 'a string takes double quotes: "..."',
    "‘": 'a string takes double quotes: "..."',
    "?": "a variable's name follows its ? with no space",
    "^": 'write a typed constant as "text"^^prefix:type',
    ":": "write :- between a rule's head and its condition, and prefix:name with no space",
    "<": "an IRI in <...> holds no space and ends with >; comparisons are built-ins, in External",
    ">": "an arrow is written ->; compare by External(pred:numeric-greater-than(a b))",
    "-": "an arrow is written -> and a rule's neck :-; arithmetic is by built-ins, in External",
    "+": "arithmetic is by built-ins: External(func:numeric-add(?x ?y))",
    "*": "arithmetic is by built-ins: External(func:numeric-multiply(?x ?y))",
    "/": "a name after a prefix holds no /; write the whole IRI in <...>",
    "%": "a comment is a line that starts with #",
    "!": "negation is written Naf, Neg or Not(...)",
    "&": "write And(first second)",
    "=": "equality is written with one =, and a rule as head :- condition",
    ",": "join formulas with And(first second); sentences need nothing between them",
    "->": "an arrow stands in a frame, or after an argument's name; a rule is head :- condition",
    "Then": "a production rule is written If condition Then Do(...)",
    ":-": "a rule has one :-, with a head before it",
    **dict.fromkeys(("Assert", "Retract", "Modify", "Execute"), "an action stands inside Do(...)"),
}


class SyntaxErrors:
    def __init__(self, engine: Engine, source: Source, ahead: Lookahead) -> None:
        self.engine, self.source, self.ahead, self.text = engine, source, ahead, engine.text

    def place(self, offset: int) -> str:
        return "line {}, column {}".format(*self.source.position(offset))

    def may_be_an_echo(self) -> bool:
        """After a sentence was skipped, the document's brackets may no longer pair."""
        token = self.engine.current
        return token.lastgroup == "END" or (text_of(token) == ")" and not self.engine.openers())

    def explain(self) -> Refusal:
        token = self.engine.current
        found, at = text_of(token), start_of(token)
        openers = self.engine.openers()
        if found in ('"', "“", "”", "„"):
            hint = 'end it with a straight quote "'
            return Refusal("syntax", "this string is never closed", hint, offset=at)
        if token.lastgroup == "END":
            if openers:
                return self.unclosed(self.likeliest_unclosed(openers))
            end = max(len(self.text.rstrip()) - 1, 0)
            message = f"the file ends where {listing(self.expected())} should follow"
            return Refusal("syntax", message, offset=end)
        if found in _CLOSERS.values() and not openers and self.engine.accepts(END):
            return self.surplus(found, at)
        expected = self.expected()
        hint = self.hint(expected)
        if openers and self.engine.accepts(closer := _CLOSERS[openers[-1].text]):
            opener = openers[-1]
            if opener.text == "(*" and found in _CLOSERS.values():
                return self.unclosed(opener)
            if found in _CLOSERS.values() or len(expected) == 1:
                message = f"found `{clip(found)}`, expected `{closer}` to close the `{opener.text}`"
                message += f" opened at {self.place(opener.offset)}"
                if not hint and found not in _CLOSERS.values():
                    hint = "add it; or, if more belongs inside, join the formulas with And(...)"
                return Refusal("syntax", message, hint, offset=at)
        shown = f"`{clip(found)}`" if found.isprintable() else f"U+{ord(found[0]):04X}"
        return Refusal("syntax", f"found {shown}, expected {listing(expected)}", hint, offset=at)

    def hint(self, expected: list[str]) -> str:
        token = self.engine.current
        found, at = text_of(token), start_of(token)
        for spelling, hint in _FOREIGN.items():
            if self.text.startswith(spelling, at) or self.text.startswith(spelling, max(at - 1, 0)):
                return hint
        if found == "|" and self.engine.innermost_opener() == "{" and self.after_a_word():
            return f"an aggregate starts with {listing(AGGREGATES)}, spelt just so"
        if found == "Then" and (unclosed := self.left_open_since("If")):
            return f"close the {unclosed} before Then"
        if found == "->" and self.engine.innermost_opener() == "(":
            if self.engine.marks[-1].lastgroup == "PUNCTUATION" or not self.is_in_a_call():
                return "a rule is written head :- condition, with the head first"
            if self.engine.marks[-1].lastgroup in ("IRI", "VAR"):
                return "an argument's name is a plain word; a frame, o[key -> value], takes any key"
        if token.lastgroup == "NAMED" or (found == "->" and self.engine.innermost_opener() == "("):
            return "a call's arguments are all positional, or all named as in p(name -> 1)"
        if token.lastgroup in ("PREFIX", "BASE", "DIALECT"):
            return "it belongs at the top of the Document, before the Group"
        if found == ":" and re.match(r"[\s(\[#>]?:\w", self.text[max(at - 1, 0) : at + 2]):
            return "RIF has no empty prefix; give the namespace a name, or write the IRI in <...>"
        if found in _STRAY:
            return _STRAY[found]
        if expected == ["`->`"]:
            return "a slot is written key -> value, with one value"
        # Otherwise, show the form of the construct that is being read.
        keywords = self.engine.table.keywords
        within = next((v for v in reversed(self.engine.values) if v in (*keywords, "[")), "")
        if within in _FORMS and "a term" not in expected and expected != ["`)`"]:
            return f"write {_FORMS[within]}"
        if found in keywords and "a term" in expected:
            return f"{found} is a keyword; as a constant, write _{found}"
        return ""

    def after_a_word(self) -> bool:
        """Whether the innermost bracket follows a name, with no space."""
        offset = self.engine.openers()[-1].offset
        return self.text[offset - 1 : offset].isalpha()

    def is_in_a_call(self) -> bool:
        """Whether the innermost round bracket holds arguments."""
        values = self.engine.values
        opening = max(index for index, value in enumerate(values) if value == "(")
        return str(values[opening - 1]).startswith("<")

    def left_open_since(self, keyword: str) -> str:
        """The innermost bracket that was opened after a keyword and is not closed, if one is."""
        marks = [
            m for v, m in zip(self.engine.values, self.engine.marks, strict=True) if v == keyword
        ]
        openers = self.engine.openers()
        if not (marks and openers and openers[-1].offset > start_of(marks[-1])):
            return ""
        text, offset = openers[-1]
        name = re.search(r"[^\s()\[\]]*\s*\Z", self.text[max(offset - 40, 0) : offset])
        return f"`{name[0].strip() if name else ''}{text}` of {self.place(offset)}"

    def surplus(self, found: str, offset: int) -> Refusal:
        """The bracket that is left over is the last. Indentation may show the one too many."""
        stack: list[int] = []
        for token, following in pairwise(self.ahead.tokens(0)):
            text, at = text_of(token), start_of(token)
            if at >= offset:
                break
            if text in _CLOSERS or token.lastgroup == "AGGREGATE":
                stack.append(at)
            elif text in _CLOSERS.values() and stack:
                outer = self.indent_at(opened := stack.pop())
                goes_on = starts_line(self.text, start_of(following)) and (
                    self.indent_at(start_of(following)) + (text_of(following) == ")") > outer + 1
                )
                if goes_on and self.indent_at(at) > outer:
                    message = f"this `{text}` is one too many: it closes the bracket of"
                    return Refusal(
                        "syntax", f"{message} {self.place(opened)}", "remove it", offset=at
                    )
        hint = "remove it, or look for a bracket that closed too early"
        return Refusal("syntax", f"this `{found}` closes nothing", hint, offset=offset)

    def expected(self) -> list[str]:
        row = self.engine.table.rows[self.engine.states[-1]]
        possible = [each for each in row if self.is_terminal(each) and self.engine.accepts(each)]
        words = []
        if "WORD" in possible:
            words += ["a term", "a formula"] if "And" in possible else ["a term"]
            possible = [each for each in possible if each in _CLOSERS.values() or each in _ENDINGS]
        essential = [each for each in possible if each not in _OPERATORS]
        if "VAR" in essential or "IRI" in essential:
            essential += ["("] * ("(" in possible)
        for each in essential or ([] if words else possible):
            words.append(_EXPECTED.get(each, "`such that`" if each == "such" else f"`{each}`"))
        return list(dict.fromkeys(words))

    def is_terminal(self, symbol: str) -> bool:
        return not symbol.islower() or symbol in self.engine.table.keywords

    def unclosed(self, opener: Opener) -> Refusal:
        message = f"the `{opener.text}` opened at {self.place(opener.offset)} is never closed"
        hint = f"add the missing `{_CLOSERS[opener.text]}`"
        return Refusal("syntax", message, hint, offset=opener.offset)

    def indent_at(self, offset: int) -> int:
        return indentation(self.text, self.source.line_start(offset))

    def likeliest_unclosed(self, openers: list[Opener]) -> Opener:
        """Pairing from the inside leaves the outermost bracket. Indentation knows better."""
        stack: list[Opener] = []
        for token in self.ahead.tokens(0):
            text, at = text_of(token), start_of(token)
            closing = text in _CLOSERS.values()
            if stack and starts_line(self.text, at):
                outer = self.indent_at(stack[-1].offset)
                # A file that does not indent says nothing.
                if self.indent_at(at) < outer + (not closing) and outer:
                    return stack[-1]
            if closing:
                del stack[-1:]
            elif text in _CLOSERS or text.endswith("{") and token.lastgroup == "AGGREGATE":
                stack.append(Opener(text if text in _CLOSERS else "{", at))
        return openers[-1]

    def recover(self, offset: int) -> int | None:
        """Drop the sentence that holds an error, and give the offset of the next one."""
        engine = self.engine
        lists = [
            index
            for index, state in enumerate(engine.states)
            if "statement" in engine.table.rows[state]
        ]
        if not lists:
            return None
        keep = lists[-1] + 1
        start = start_of(engine.marks[keep]) if keep < len(engine.marks) else offset
        del engine.states[keep:], engine.values[keep:], engine.marks[keep:]
        depth = self.indent_at(start)
        search_from = max(self.source.line_start(offset) - 1, start + 1)
        for line in _NEXT_LINE.finditer(self.text, search_from):
            if line.end() < offset:
                continue
            indent = indentation(self.text, line.start() + 1)
            outside = indent + (self.text[line.end()] in ")]") <= depth
            if outside and not _CONTINUATION.match(self.text, line.end()):
                return line.end()
        return None


_ENDINGS = ("|", "->", "Then", "BODY_OPEN", END)
_NEXT_LINE = re.compile(r"[\r\n][^\S\r\n]*(?=\S)")
_CONTINUATION = re.compile(r"Then\b|:-|such\b|\((?!\*)")
