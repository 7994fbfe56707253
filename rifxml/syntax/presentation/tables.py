"""The LALR table and token patterns that lark makes of each grammar.

Importing lark and analysing a grammar take longer than converting a thousand rules, so the result
is kept beside the grammar. A table that is older than its grammar is made anew in memory, and
`python -m tools.regenerate` writes the stored ones.
"""

import json
import re
import zlib
from functools import cache, cached_property
from os.path import dirname, join
from typing import Any

END = "$END"
_FOLDER = join(dirname(__file__), "grammars")
_WORD = re.compile(r"[A-Za-z]+")


class Table:
    """Terminals are named as the grammar writes them: `VAR`, `(`, `And`.

    White space may stand between tokens, or else what a terminal named SKIPPED matches.
    """

    def __init__(self, stored: dict[str, Any]) -> None:
        self.patterns: dict[str, str] = dict(stored["patterns"])
        self.skipped = self.patterns.pop("SKIPPED", r"[ \t\r\n]")
        self.keywords = frozenset(filter(_WORD.fullmatch, stored["literals"]))
        self.punctuation = sorted(
            set(stored["literals"]) - self.keywords, key=lambda p: (-len(p), p)
        )
        # For each state and symbol: the next state, or ~n to reduce by rule n.
        self.rows: list[dict[str, int]] = stored["rows"]
        # For each rule: the symbol made, how many it takes, and the builder's method, if any.
        self.rules: list[tuple[str, int, str | None]] = stored["rules"]
        # What `land` has worked out: by symbol, then state, then terminal.
        self.landings: dict[str, dict[int, dict[str, tuple[int, int | None]]]] = {
            symbol: {} for symbol, _, _ in self.rules
        }

    def land(self, below: int, symbol: str, terminal: str) -> tuple[int, int | None]:
        """The state and action after a symbol is made, past the rules that only rename it.

        A variable becomes a primary, a postfix and so on up to a phrase. Those steps would be most
        of the parser's work.
        """
        state = self.rows[below][symbol]
        while (action := self.rows[state].get(terminal)) is not None and action < 0:
            renamed, _, method = self.rules[~action]
            if method is not None:
                break
            state = self.rows[below][renamed]
        self.landings[symbol].setdefault(below, {})[terminal] = state, action
        return state, action

    @cached_property
    def scanner(self) -> re.Pattern[str]:
        """Matches white space and then one token, at any position of any text."""
        tokens = {
            "PUNCTUATION": "|".join(map(re.escape, self.punctuation)),
            **self.patterns,
            "OTHER": r":-|[\s\S]",
            "END": r"\Z",
        }
        alternatives = "|".join(f"(?P<{name}>{pattern})" for name, pattern in tokens.items())
        return re.compile(f"(?:{self.skipped})*+(?:{alternatives})")

    def reads_as(self, terminal: str, text: str) -> bool:
        """Whether the text is one token of this kind."""
        token = self.scanner.match(text)
        return token is not None and token.lastgroup == terminal and token[terminal] == text


@cache
def table(name: str, folder: str = "", tokens: str = "") -> Table:
    """That of an edition, or of another language's grammar in its own folder.

    `tokens` is the folder of the tokens.lark that such a grammar imports, if any.
    """
    with open(join(folder or _FOLDER, f"{name}.json"), encoding="utf-8") as file:
        stored = json.load(file)
    is_fresh = stored["checksum"] == _checksum(name, folder, tokens)
    return Table(stored if is_fresh else analyse(name, folder, tokens))


def _checksum(name: str, folder: str, tokens: str) -> int:
    total, (folder, tokens) = 0, (folder, tokens) if folder else (_FOLDER, _FOLDER)
    for path in [join(tokens, "tokens.lark")] * bool(tokens) + [join(folder, f"{name}.lark")]:
        with open(path, encoding="utf-8") as file:
            total = zlib.crc32(file.read().encode(), total)
    return total


def analyse(name: str, folder: str = "", tokens: str = "") -> dict[str, Any]:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    path = join(folder or _FOLDER, f"{name}.lark")
    lark = Lark.open(path, parser="lalr", keep_all_tokens=True, import_paths=[tokens])
    literals = {t.name: t.pattern.value for t in lark.terminals if t.pattern.type == "str"}
    patterns = sorted(
        (t for t in lark.terminals if t.name not in literals), key=lambda t: -t.priority
    )
    parse_table = lark.parse_interactive("").parser_state.parse_conf.parse_table
    # lark's numbers for states vary from run to run, so they are numbered as they are reached.
    order, rows = [parse_table.start_states["start"]], []
    for state in order:
        row = {}
        for symbol, (action, target) in sorted(parse_table.states[state].items()):
            if action is Shift and target not in order:
                order.append(target)
            entry = order.index(target) if action is Shift else ~lark.rules.index(target)
            row[literals.get(symbol, str(symbol))] = entry
        rows.append(row)
    return {
        "checksum": _checksum(name, folder, tokens),
        "patterns": {t.name: t.pattern.to_regexp() for t in patterns},
        "literals": sorted(literals.values()),
        "rules": [[str(r.origin.name), len(r.expansion), r.alias] for r in lark.rules],
        "rows": rows,
    }
