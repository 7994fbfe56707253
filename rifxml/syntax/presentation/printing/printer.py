"""Print edition rec in presentation syntax."""

from ....standard.names import (
    AGGREGATES,
    ARGS,
    ATOM,
    DECLARE,
    DOCUMENT,
    EQUAL,
    EXISTS,
    EXPR,
    FORALL,
    FRAME,
    ID,
    IMPLIES,
    MEMBER,
    META,
    OPERATORS,
    REMOTE,
    RIF,
    STRING,
    SUBCLASS,
    Element,
    local_name,
    rif,
)
from ...parsed import IRI_HOLDERS, AsWritten, Parsed, has_productions, text_of
from ...xml.detection import is_xml
from ..near_misses import is_digit_group, is_listed_formula, is_quantified_rule
from .layout import WIDTH, Layout, Show, block, bracket, deeper, filled, lines
from .spelling import Speller, angled, name

# What has no brackets of its own, and so needs { } as a part of something that binds tighter.
_RULES = frozenset({IMPLIES})
_QUANTIFIED = frozenset({FORALL})
_LOOSE = _RULES | {rif("Neg"), rif("Naf"), EQUAL, MEMBER, SUBCLASS}
_OPEN_ENDED = _LOOSE | {REMOTE}
_PRD_TERMS = frozenset(map(rif, ("Const", "Var", "List", "External")))
_PRD_PATTERNS = frozenset(map(rif, ("And", "Or", "Exists", "INeg", "External")))


def print_rec(parsed: Parsed, as_written: bool = False) -> str:
    """`as_written` keeps the prefixes of a text that has no Document to declare them in."""
    if parsed.tree.tag == DOCUMENT:
        spare = parsed.written.spare_prefixes | parsed.options.prefixes
        speller = Speller(
            parsed.written.prefixes, spare, parsed.syntax != "ps", parsed.written.base
        )
    else:
        speller = Speller({}, parsed.written.spare_prefixes if as_written else {}, invents=False)
    speller.known |= parsed.options.prefixes.keys()
    text = Printer(speller, parsed.tree).file(parsed.tree, parsed.written if as_written else None)
    return f"{{{text.rstrip()}\n}}\n" if is_xml(text[:1000].encode()) else text


class Printer(Layout):
    def __init__(self, speller: Speller, tree: Element) -> None:
        methods: dict[str, Show] = {
            "Document": self.document,
            "Import": self.directive,
            "Module": self.directive,
            "Group": self.group,
            "Implies": self.rule,
            "Frame": self.frame,
            "List": self.items,
            "External": self.external,
            "Remote": self.remote,
            "Const": self.constant,
            "Var": self.variable,
            "Do": self.action_block,
            "New": lambda *_: "New()",
            **dict.fromkeys(("Atom", "Expr"), self.call),
            **dict.fromkeys(("And", "Or", "INeg"), self.connective),
            **dict.fromkeys(("Neg", "Naf"), self.negation),
            **dict.fromkeys(("Exists", "Forall"), self.quantifier),
            **dict.fromkeys(("Equal", "Member", "Subclass"), self.relation),
            **dict.fromkeys(("Assert", "Retract", "Modify", "Execute"), self.action),
            **dict.fromkeys(AGGREGATES, self.aggregate),
        }
        # Most documents have no annotation, and need not pay for a look at each element.
        self.has_annotations = next(tree.iter(ID, META), None) is not None
        if self.has_annotations:
            methods = {tag: self.annotated(method) for tag, method in methods.items()}
        super().__init__(f"{{{RIF}}}", methods, tree)
        self.speller = speller
        self.productions = has_productions(tree)
        self.constants: dict[tuple[str | None, str | None], str] = {}
        self.variables: dict[str | None, str] = {}
        self.typed: dict[Element, str] = {}  # the source, where it may have chosen among prefixes

    def keep(self, tree: Element, written: AsWritten) -> None:
        super().keep(tree, written)
        has_locators = next(tree.iter(*IRI_HOLDERS[1:]), None) is not None
        if has_locators or self.speller.has_a_choice():
            self.typed = dict(zip(tree.iter(*IRI_HOLDERS), written.spellings(), strict=False))

    def locator(self, element: Element) -> str:
        reference, typed = element.text or "", self.typed.get(element, "")
        short = f"<{reference}>" not in typed and self.speller.as_typed(reference, typed)
        return short or self.speller.locator(reference)

    def roles(self, element: Element) -> list[Element]:
        if self.has_annotations:
            return [child for child in element if child.tag not in (ID, META)]
        return element[:]

    def annotated(self, method: Show) -> Show:
        def show(element: Element, indent: int, used: int) -> str:
            parts = []
            if len(element) and element[0].tag in (ID, META):
                roles = element.iterchildren(ID, META)
                parts = [self.show(role[0], deeper(indent), deeper(indent) + 4) for role in roles]
            text = method(element, indent, used)
            if not parts:
                # The outermost annotation takes the largest phrase, so an empty one must take this.
                return "(* *) " + text if text.startswith("(*") else text
            note = bracket("(* ", parts, " *)", indent, WIDTH - used)
            if "\n" in note:
                note = block("(*", parts, "*)", indent)
            inline = local_name(element) in ("Const", "Var") or used > indent
            return f"{note} {text}" if inline else note + lines([text], indent)

        return show

    def part(self, element: Element, braced: frozenset[str], indent: int, used: int) -> str:
        text = self.methods[element.tag](element, indent, used)
        if element.tag not in braced:
            return text
        # A comment has to start its line.
        return f"{{{lines([text], indent) if element in self.before else text}}}"

    def constant(self, element: Element, indent: int, used: int) -> str:
        key = element.get("type"), text_of(element) if self.has_annotations else element.text
        if self.typed or (text := self.constants.get(key)) is None:
            text = self.speller.constant(key[0] or "", key[1] or "", self.typed.get(element, ""))
            self.constants[key] = text
        if text[0].isdigit() and is_listed_formula(element):
            return self.speller.in_full(key[0] or "", text)
        # A plain string alone in an annotation is a comment.
        if self.has_annotations and text[-1] == '"' and _is_an_id(element):
            return self.speller.in_full(STRING, key[1] or "")
        return text

    def variable(self, element: Element, indent: int, used: int) -> str:
        key = text_of(element) if self.has_annotations else element.text
        if (text := self.variables.get(key)) is None:
            text = self.variables[key] = self.variable_named(key or "")
        return text

    def terms(self, holder: Element, indent: int) -> list[str]:
        methods, inner = self.methods, deeper(indent)
        parts = [methods[each.tag](each, inner, inner) for each in holder]
        for index in range(1, len(parts)) if self.speller.has_padded_numbers else ():
            if is_digit_group(parts[index - 1], parts[index]):
                parts[index] = self.speller.in_full(holder[index].get("type", ""), parts[index])
        return parts

    def slot(self, slot: Element, indent: int) -> str:
        key, value = slot
        shown = self.show(key, indent, indent) if key.tag in self.methods else name(key.text or "")
        return f"{shown} -> {self.show(value, indent, indent + len(shown) + 4)}"

    def call(self, element: Element, indent: int, used: int) -> str:
        op, *rest = self.roles(element)
        opening = self.part(op[0], _OPEN_ENDED, indent, used + 1)
        # Without braces, the body of such a quantifier would look like its variables.
        if opening.startswith(("Forall (", "Exists (")) and op[0].tag in (FORALL, EXISTS):
            opening = f"{{{opening}}}"
        opening += "("
        if rest and rest[0].tag == ARGS:
            parts = self.terms(rest[0], indent)
        else:
            parts = [self.slot(slot, deeper(indent)) for slot in rest]
        return bracket(opening, parts, ")", indent, WIDTH - used)

    def frame(self, element: Element, indent: int, used: int) -> str:
        owner, *slots = self.roles(element)
        opening = self.part(owner[0], _OPEN_ENDED, indent, used + 1) + "["
        parts = [self.slot(slot, deeper(indent)) for slot in slots]
        return bracket(opening, parts, "]", indent, WIDTH - used)

    def operand(self, element: Element, indent: int, used: int) -> str:
        """After # or @, a frame would take the whole phrase for its object."""
        first = element
        while first.tag in (EXPR, ATOM):
            first = self.roles(first)[0][0]
        braced = frozenset({str(element.tag)}) if first.tag == FRAME else _OPEN_ENDED
        return self.part(element, braced, indent, used)

    def relation(self, element: Element, indent: int, used: int) -> str:
        left, right = self.roles(element)
        tag = str(element.tag)
        start = self.part(left[0], _OPEN_ENDED, indent, used + 1) + self.sign(
            element, OPERATORS[tag]
        )
        used = len(start) - start.rfind("\n") if "\n" in start else used + len(start)
        if tag == EQUAL:
            return start + self.part(right[0], _LOOSE, indent, used)
        return start + self.operand(right[0], indent, used)

    def remote(self, element: Element, indent: int, used: int) -> str:
        query, module = self.roles(element)
        start = self.part(query[0], _OPEN_ENDED, indent, used + 1)
        # Directly after a string, @ would start a language tag.
        start += " @ " if start.endswith('"') else "@"
        return start + self.operand(module[0], indent, used + len(start))

    def external(self, element: Element, indent: int, used: int) -> str:
        content, *location = self.roles(element)
        text = self.show(content[0], indent, used + 10)
        if location:
            text += " " + self.locator(location[0])
        return f"External({text})"

    def items(self, element: Element, indent: int, used: int) -> str:
        parts = [self.terms(role, indent) for role in self.roles(element)]
        tail = ["| " + parts[1][0]] if len(parts) > 1 else []
        return bracket("List(", parts[0] + tail if parts else [], ")", indent, WIDTH - used)

    def connective(self, element: Element, indent: int, used: int) -> str:
        inner, tag = deeper(indent), local_name(element)
        parts = [self.show(role[0], inner, inner) for role in self.roles(element)]
        return self.formulas("Not(" if tag == "INeg" else tag + "(", element, parts, indent, used)

    def negation(self, element: Element, indent: int, used: int) -> str:
        return f"{local_name(element)} {self.part(element[-1][0], _RULES, indent, used + 4)}"

    def declared(self, roles: list[Element], indent: int) -> str:
        words = [self.show(role[0], indent, WIDTH // 2) for role in roles if role.tag == DECLARE]
        text = " ".join(words)
        if len(text) + indent < WIDTH:
            return text
        first, *others = filled(words, WIDTH - indent - 8)
        return first + lines(others, indent + 4)

    def quantifier(self, element: Element, indent: int, used: int) -> str:
        *roles, body = self.roles(element)
        opening = f"{local_name(element)} {self.declared(roles, indent)}".rstrip(" ") + " "
        inner = deeper(indent)
        if roles and roles[-1].tag != DECLARE:
            patterns = [self.pattern(role[0], inner + 2) for role in roles if role.tag != DECLARE]
            flat = " ".join(patterns)
            fits = "\n" not in flat and used + len(opening) + len(flat) < WIDTH - 12
            opening += "such that" + (" " + flat if fits else lines(patterns, inner + 2)) + " "
        text = self.show(body[0], inner, inner)
        return bracket(opening + "(", [text], ")", indent, WIDTH - used)

    def pattern(self, element: Element, indent: int) -> str:
        """The reader finds the body's bracket by PRD's shapes, so any other shape gets braces."""
        text = self.show(element, indent, indent)
        if element.tag in (ATOM, FRAME, *OPERATORS):
            sides = self.roles(element)[: 2 if element.tag in OPERATORS else 1]
            allowed = {rif("Const")} if element.tag == ATOM else _PRD_TERMS
            plain = all(side[0].tag in allowed for side in sides)
        else:
            plain = element.tag in _PRD_PATTERNS
        return text if plain else f"{{{text}}}"

    def rule(self, element: Element, indent: int, used: int) -> str:
        condition, conclusion = self.roles(element)
        inner = deeper(indent)
        if self.productions:
            return self.production(condition[0], conclusion[0], indent, used)
        braced = _QUANTIFIED if is_quantified_rule(conclusion[0]) else _RULES
        head = self.part(conclusion[0], braced, indent, used + 1)
        # A bracketed condition opens on the head's line. Any other moves down if it is long.
        opens = local_name(condition[0]) in ("And", "Or") and condition[0] not in self.before
        if opens and "\n" not in head and used + len(head) < WIDTH - 10:
            return f"{head} :- {self.show(condition[0], indent, used + len(head) + 4)}"
        body = self.part(condition[0], _RULES, inner, inner)
        flat = f"{head} :- {body}"
        fits = used + len(flat) <= WIDTH and "\n" not in flat
        return flat if fits else f"{head} :-{lines([body], inner)}"

    def production(self, condition: Element, conclusion: Element, indent: int, used: int) -> str:
        if condition in self.before:
            test = "If" + lines([self.show(condition, deeper(indent), deeper(indent))], indent + 2)
        else:
            test = "If " + self.show(condition, indent, used + 3)
        return test + lines(["Then " + self.part(conclusion, _RULES, indent, indent + 5)], indent)

    def aggregate(self, element: Element, indent: int, used: int) -> str:
        variable, *grouping, query = self.roles(element)
        opening = f"{local_name(element)}{{{self.declared([variable], indent)}"
        opening += f" [{self.declared(grouping, indent)}] |" if grouping else " |"
        text = self.show(query[0], deeper(indent), deeper(indent))
        if "\n" in text or used + len(opening) + len(text) > WIDTH:
            return block(opening, [text], "}", indent)
        return f"{opening} {text}}}"

    def action_block(self, element: Element, indent: int, used: int) -> str:
        *variables, actions = self.roles(element)
        inner = deeper(indent)
        parts = [
            f"({' '.join(self.show(e, inner, inner + 4) for e in each)})" for each in variables
        ]
        return self.formulas("Do(", element, parts + self.terms(actions, indent), indent, used)

    def action(self, element: Element, indent: int, used: int) -> str:
        parts = [self.show(each, indent, used + 9) for each in element[-1]]
        return f"{local_name(element)}({' '.join(parts)})"

    def group(self, element: Element, indent: int, used: int) -> str:
        roles, opening, inner = self.roles(element), "Group", deeper(indent)
        if roles and local_name(roles[0]) == "behavior":
            for each in roles.pop(0):
                text = each.text or ""
                if local_name(each) != "Priority":
                    text = self.speller.iri(text, self.typed.get(each, ""))
                opening += " " + text
            opening += " "
        parts = self.sentences(roles, inner)
        parts += self.at_end.get(element, [])
        return block(opening + "(", parts, ")", indent) if parts else opening + "()"

    def directive(self, element: Element, indent: int, used: int) -> str:
        parts = [
            self.show(role[0], indent, used + 7) if len(role) else self.locator(role)
            for role in self.roles(element)
        ]
        return bracket(local_name(element) + "(", parts, ")", indent, WIDTH - used)

    def document(self, element: Element, indent: int, used: int) -> str:
        # The prefixes are known only once all that uses them is printed.
        parts = self.sentences(self.roles(element), 2)
        header = [f"Prefix({p} {angled(stem)})" for p, stem in self.speller.used.items()]
        if self.speller.base:
            header.insert(0, f"Base({angled(self.speller.base)})")
        if (dialect := element.get("dialect")) is not None:
            header.insert(0, f"Dialect({name(dialect)})")
        parts = header + [""] * bool(header and parts) + parts
        parts += self.at_end.get(element, [])
        return block("Document(", parts, ")", 0) if parts else "Document()"


def _is_an_id(constant: Element) -> bool:
    role = constant.getparent()
    return role is not None and role.tag == ID
