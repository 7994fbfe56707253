"""A real client drives each feature of `rifxml lsp`."""

import asyncio
import os
import random
import re
import shutil
import subprocess
import sys
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from support import COMMAND, EXAMPLES, ROOT, TRIALS

import rifxml
from conformance import own

pytestmark = pytest.mark.asyncio

HEAD = "Document(\n  Prefix(ex <http://example.org/e#>)\n"
HEAD += "  Prefix(pred <http://www.w3.org/2007/rif-builtin-predicate#>)\n"
RULES = f"""{HEAD}  Group(
    (* ex:first *)
    Forall ?x ?n (ex:adult(?x) :- And(?x[ex:age -> ?n] External(pred:numeric-less-than(17 ?n))))
    Forall ?x (ex:voter(?x) :- And(ex:adult(?x) Exists ?x (ex:roll(?x "a\u2028😀"))))
    <http://example.org/e#adult>(ex:ann)
  )
)
"""
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Editor:
    """One open text. It counts positions by itself, and gives a range back as the text in it."""

    def __init__(self, client, uri, encoding):
        self.client, self.document = client, types.TextDocumentIdentifier(uri)
        (self.codec, self.size), self.version = _CODECS[encoding], 0

    async def type(self, text):
        self.text, self.version, uri = text, self.version + 1, self.document.uri
        if self.version == 1:
            item = types.TextDocumentItem(uri, "rifps", 1, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            change = [types.TextDocumentContentChangeWholeDocument(text)]
            versioned = types.VersionedTextDocumentIdentifier(self.version, uri)
            self.client.text_document_did_change(
                types.DidChangeTextDocumentParams(versioned, change)
            )
        await self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        return list(self.client.diagnostics[uri])

    def position(self, offset):
        *above, line = re.split("\r\n|\r|\n", self.text[:offset])
        return types.Position(len(above), len(line.encode(self.codec)) // self.size)

    def after(self, words):
        return self.position(self.text.index(words) + len(words))

    def offset(self, position):
        start = [0, *(each.end() for each in re.finditer("\r\n|\r|\n", self.text))][position.line]
        encoded = self.text[start:].encode(self.codec)
        return start + len(encoded[: position.character * self.size].decode(self.codec))

    def within(self, span):
        return self.text[self.offset(span.start) : self.offset(span.end)]

    def edited(self, edits):
        text = self.text
        for each in sorted(edits, key=lambda e: -self.offset(e.range.start)):
            start, end = self.offset(each.range.start), self.offset(each.range.end)
            text = text[:start] + each.new_text + text[end:]
        return text

    async def ask(self, method, kind, *more, **named):
        request = getattr(self.client, f"text_document_{method}_async")
        return await asyncio.wait_for(
            request(kind(*more, text_document=self.document, **named)), 30
        )

    async def fixes(self, diagnostic):
        context = types.CodeActionContext([diagnostic])
        found = await self.ask(
            "code_action", types.CodeActionParams, range=diagnostic.range, context=context
        )
        own = (each for each in found if each.diagnostics[0].code == diagnostic.code)
        return [self.edited(each.edit.changes[self.document.uri]) for each in own]

    async def completions(self, position):
        return (await self.ask("completion", types.CompletionParams, position=position)).items

    async def places(self, method, kind, position, **named):
        found = await self.ask(method, kind, position=position, **named)
        return [(each.range.start.line + 1, self.within(each.range)) for each in found]

    async def definition(self, position):
        return await self.places("definition", types.DefinitionParams, position)

    async def references(self, position, declaration=True):
        context = types.ReferenceContext(declaration)
        return await self.places("references", types.ReferenceParams, position, context=context)

    async def hover(self, position):
        found = await self.ask("hover", types.HoverParams, position=position)
        return found and found.contents.value

    async def outline(self):
        return await self.ask("document_symbol", types.DocumentSymbolParams)

    async def format(self):
        options = types.FormattingOptions(2, True)
        return await self.ask("formatting", types.DocumentFormattingParams, options=options)

    async def tokens(self):
        data = (await self.ask("semantic_tokens_full", types.SemanticTokensParams)).data
        found, line, column = [], 0, 0
        for down, right, length, kind in zip(*(data[n::5] for n in range(4)), strict=True):
            line, column = line + down, right + column * (not down)
            span = types.Range(types.Position(line, column), types.Position(line, column + length))
            found.append((self.within(span), self.legend[kind]))
        return found


@asynccontextmanager
async def editor(*options, encoding="utf-16", client="visual-studio-code", folder=Path("/none")):
    config = pytest_lsp.ClientServerConfig([*COMMAND, "lsp", *options])
    connection = await config.start()
    capabilities = pytest_lsp.client_capabilities(client) if client else types.ClientCapabilities()
    capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
    result = await connection.initialize_session(types.InitializeParams(capabilities))
    found = Editor(connection, (folder / "my rules.rifps").as_uri(), encoding)
    found.legend = result.capabilities.semantic_tokens_provider.legend.token_types
    try:
        # A server that never answers is then a failure, and no hang.
        async with asyncio.timeout(120):
            yield found
        assert [each for each in connection.messages if each.type == types.MessageType.Error] == []
    finally:
        await connection.shutdown_session()
        await connection.stop()
    assert connection._server.returncode == 0


@pytest.mark.parametrize("encoding", _CODECS)
async def test_diagnostics_and_tokens_in_each_encoding(encoding):
    async with editor(encoding=encoding) as ed:
        assert await ed.type(RULES) == []
        for line_end in "\n", "\r\n", "\r":
            (found,) = await ed.type(RULES.replace('😀"', '😀é" exx:a').replace("\n", line_end))
            assert (found.code, ed.within(found.range)) == ("unknown-prefix", "exx:a")
            assert 'é" ex:a' in (await ed.fixes(found))[0]
        await ed.type('\ufeffGroup(# 😀 note\n_p("é\n😀"^^xs:string k:a) ?x # _C _q(n -> 1.5))')
        assert await ed.tokens() == [
            *[("Group", "keyword"), ("# 😀 note", "comment"), ("_p", "function")],
            *[('"é', "string"), ('😀"', "string"), ("^^", "operator"), ("xs:", "namespace")],
            *[("string", "type"), ("k:", "namespace"), ("a", "function"), ("?x", "variable")],
            *[("#", "operator"), ("_C", "function"), ("_q", "function"), ("n", "parameter")],
            *[("->", "operator"), ("1.5", "number")],
        ]
        ed.client.text_document_did_close(types.DidCloseTextDocumentParams(ed.document))
        await ed.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        assert list(ed.client.diagnostics[ed.document.uri]) == []


@pytest.mark.slow
async def test_the_diagnostics_are_those_of_validate():
    texts = {own.expanded(case["input"]) for _, case in own.cases() if "input" in case}
    async with editor("--prefix", "ex=" + own.PREFIXES["ex"]) as ed:
        for text in sorted(texts):
            try:
                expected = rifxml.validate(rifxml.loads(text, prefixes=own.PREFIXES)).diagnostics
            except rifxml.RifError as error:
                expected = error.diagnostics
            found = [(each.code, each.range.start.line + 1) for each in await ed.type(text)]
            assert sorted(found) == sorted((each.code, each.line) for each in expected), text


async def test_a_change_of_a_part():
    async with editor() as ed:
        await ed.type(RULES)
        place = ed.after('😀"')
        changes = [
            types.TextDocumentContentChangePartial(types.Range(place, place), text)
            for text in (":a", " exx")
        ]
        versioned = types.VersionedTextDocumentIdentifier(2, ed.document.uri)
        ed.client.text_document_did_change(types.DidChangeTextDocumentParams(versioned, changes))
        await ed.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        ed.text = RULES.replace('😀"', '😀" exx:a')
        (found,) = ed.client.diagnostics[ed.document.uri]
        assert ed.within(found.range) == "exx:a"


FIXES = [
    ("unknown-prefix", "ex:voter", "exx:voter"),
    ("unknown-built-in", "less-than", "les-than"),
    ("free-variable", "Forall ?x ?n (ex:adult(?x)", "Forall ?x ?n (ex:adult(?X)"),
    ("syntax", "Forall ?x (", "Foral ?x ("),
    ("mistyped-namespace", "http://www.w3.org/2007", "https://www.w3.org/2007"),
    ("comma", "(17 ?n)", "(17, ?n)"),
    ("undeclared-prefix", "\n  Prefix(pred <http://www.w3.org/2007/rif-builtin-predicate#>)", ""),
]


async def test_quick_fixes():
    async with editor() as ed:
        for code, right, wrong in FIXES:
            found = await ed.type(RULES.replace(right, wrong))
            assert await ed.fixes(next(each for each in found if each.code == code)) == [RULES]
        for wrong, right in [
            ("Group(_denied(1) _q() :- _denyed(1))", "Group(_denied(1) _q() :- _denied(1))"),
            ("Group(p(a  1))", "Group(_p(_a  1))"),
            ('_p("1"^^<http://www.w3.org/2001/XMLSchema#integr>)', '_p("1"^^xs:integer)'),
            ("Group(_p(“a”  1_000))", 'Group(\n  _p("a" 1000)\n)\n'),
            (
                "<And/>",
                '<?xml version="1.0" encoding="UTF-8"?>\n<And xmlns="http://www.w3.org/2007/rif#"/>\n',
            ),
        ]:
            assert await ed.fixes((await ed.type(wrong))[0]) == [right]
        # Nothing mends a comment, and a doubt is for its author to settle.
        for text in "# note\n_p(1)", "Group(_p(1 000))":
            assert await ed.fixes((await ed.type(text))[0]) == []


async def test_no_fix_hides_the_warning_of_a_slip():
    async with editor() as ed:
        for text in "Group(_p(bob)\n_q(True))", "Group(_p(bob)\n_q(_a.)\n_q(True))":
            found = {each.code: each for each in await ed.type(text)}
            assert "doubtful-name" in found
            assert await ed.fixes(found["bare-word"]) == []
        found = {each.code: each for each in await ed.type("Group(_p(1, 2)\n_q(_a.))")}
        assert await ed.fixes(found["comma"]) == ["Group(_p(1 2)\n_q(_a.))"]


async def test_formatting():
    async with editor() as ed:
        await ed.type("Group(_p(  1) #| why\n_q(2))")
        assert await ed.type(ed.edited(await ed.format()))
        assert (ed.text, list(await ed.format())) == ("Group(\n  _p(1) #| why\n  _q(2)\n)\n", [])
        for text in "Group(_p(", "Group(_p(1 000))":
            await ed.type(text)
            assert await ed.format() is None
        assert "not formatted" in ed.client.messages[-1].message


async def test_completion_in_half_typed_text():
    async def offered(typed):
        await ed.type(
            RULES.replace("(ex:ann)", f"(ex:ann)\n    Forall ?who (ex:p(?who) :- {typed}")
        )
        return {each.label: each for each in await ed.completions(ed.after(f"?who) :- {typed}"))}

    async with editor() as ed:
        assert {"ex:", "func:", "And", "ex:voter"} <= (await offered("")).keys()
        assert list(await offered("ex:vo")) == ["ex:voter"]
        assert list(await offered("ex:q(?")) == ["?who"]
        assert "xs:integer" in await offered('ex:q("1"^^xs:int')
        assert await offered('ex:q("ex:') == {}
        item = (await offered("External(pred:starts"))["pred:starts-with"]
        assert item.detail == "pred:starts-with(string string [collation])"
        assert "External(pred:starts-with\n" in ed.edited([item.text_edit])
        item = (await offered("External(func:conc"))["func:concat"]
        assert "predicate#>)\n  Prefix(func <" in ed.edited(item.additional_text_edits)


@pytest.mark.parametrize("broken", [False, True])
async def test_hover_definition_references_and_outline(broken):
    async with editor() as ed:
        await ed.type(RULES)
        if broken:
            await ed.type(RULES.replace("Group(", "Group(ex:p(?"))
        assert await ed.hover(ed.after("ex:vot")) == "<http://example.org/e#voter>"
        assert "numeric-less-than(numeric numeric)" in await ed.hover(ed.after("pred:num"))
        assert await ed.hover(ed.after("Fora")) is None
        whole, use = "<http://example.org/e#adult>", ed.after("And(ex:adu")
        assert await ed.definition(use) == [(6, "ex:adult"), (8, whole)]
        assert await ed.references(use) == [(6, "ex:adult"), (7, "ex:adult"), (8, whole)]
        assert await ed.references(use, declaration=False) == [(7, "ex:adult")]
        assert await ed.definition(ed.after("ex:ro")) == [(2, "ex")]
        assert await ed.references(ed.after("Prefix(pr")) == [
            (3, "pred"),
            (6, "pred:numeric-less-than"),
        ]
        assert len(await ed.references(ed.after("ex:voter(?x"))) == 3
        (inner,) = await ed.ask("definition", types.DefinitionParams, position=ed.after("roll(?x"))
        assert inner.range.end == ed.after("Exists ?x")
        (group,) = await ed.outline()
        assert [each.name for each in group.children] == [
            "ex:first",
            "ex:voter(?x)",
            f"{whole}(ex:ann)",
        ]
        assert ed.within(group.children[2].range) == f"{whole}(ex:ann)"


async def test_a_client_that_takes_no_nested_outline():
    async with editor(client=None) as ed:
        await ed.type(RULES)
        assert [each.location.range.start.line for each in await ed.outline()] == [3, 5, 6, 7]


async def test_options_and_imports(tmp_path):
    (tmp_path / "part.rifps").write_text("Group(_p(")
    async with editor("--stdio", "--dialect", "core", folder=tmp_path) as ed:
        found = await ed.type((EXAMPLES / "unsafe.rifps").read_text())
        assert [(each.code, ed.within(each.range)) for each in found] == [
            ("unsafe-rule", "shop:holiday")
        ]
        found = await ed.type("Document(Import(<part.rifps>))")
        assert any("part.rifps:1:" in each.message for each in found)
        (tmp_path / "part.rifps").write_text("Group()")
        ed.client.text_document_did_save(types.DidSaveTextDocumentParams(ed.document))
        await ed.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        assert list(ed.client.diagnostics[ed.document.uri]) == []


async def test_any_half_typed_text_is_survived():
    texts = [path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*.rifps"))]
    draw, count = random.Random(0), TRIALS // 2
    async with editor() as ed:
        for text in ["", "(" * 5000, "Naf " * 700 + "_p", *draw.choices(texts, k=count)]:
            cut = draw.randint(0, len(text))
            typed = draw.choice(["", '"', "(*", "#", "?", "<", "^^", "😀", "\0", ":"])
            found = await ed.type(text[:cut] + typed + text[cut + draw.choice([0, 1, 9, 10**6]) :])
            for position in ed.position(cut), types.Position(10**6, 0), types.Position(0, 10**6):
                await ed.completions(position)
                await ed.hover(position)
                await ed.references(position)
            for diagnostic in found[:2]:
                assert ed.offset(diagnostic.range.start) <= ed.offset(diagnostic.range.end)
                await ed.fixes(diagnostic)
            await ed.outline()
            await ed.format()
            assert all(words for words, _ in await ed.tokens())


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
async def test_the_manuals_neovim_set_up_shows_a_diagnostic(tmp_path):
    page = (ROOT / "docs" / "editors.md").read_text(encoding="utf-8")
    (tmp_path / "init.lua").write_text(re.search(r"```lua\n(.*?)```", page, re.S)[1])
    (tmp_path / "a.rifps").write_text('_p("😀" shop:price)\n', encoding="utf-8")
    report = """lua vim.wait(30000, function() return #vim.diagnostic.get(0) > 0 end)
    local d = vim.diagnostic.get(0)[1]
    io.stdout:write(d.code, " ", vim.fn.getline(1):sub(d.col + 1, d.end_col))"""
    command = ["nvim", "--headless", "-i", "NONE", "-u", "init.lua", "a.rifps"]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    homes = {f"XDG_{each}_HOME": str(tmp_path) for each in ("CACHE", "CONFIG", "DATA", "STATE")}
    done = subprocess.run(
        [*command, "-c", report.replace("\n", " "), "-c", "qa!"],
        cwd=tmp_path,
        env=os.environ | homes | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=60,
    )
    assert done.stdout == b"unknown-prefix shop:price", done.stderr
