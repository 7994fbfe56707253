"""The language server: each request of the protocol, as a call of the modules beside this one."""

import asyncio
import gc
import os
import re
import sys
from collections.abc import Iterator
from functools import cache

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from .. import __version__
from ..diagnostics import Diagnostic, RifError
from ..diagnostics.limits import MAX_EDITOR_ITEMS
from ..syntax.presentation.reading.lookahead import rest_of_line
from ..syntax.presentation.reading.tokens import Token, pieces
from ..syntax.presentation.tables import table
from . import navigation
from .analysis import Analysis, Settings
from .completion import completions
from .fixes import Edit, fixes, formatted
from .positions import Positions
from .structure import Entry, Span

# Seconds: enough to take in the changes that came while the last one was being judged.
_PAUSE = 0.005
_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}
_SYMBOL_KINDS = {
    "group": types.SymbolKind.Namespace,
    "rule": types.SymbolKind.Function,
    "fact": types.SymbolKind.Constant,
}
_COMPLETION_KINDS = {
    "variable": types.CompletionItemKind.Variable,
    "prefix": types.CompletionItemKind.Module,
    "keyword": types.CompletionItemKind.Keyword,
    "built-in": types.CompletionItemKind.Function,
    "symbol": types.CompletionItemKind.Constant,
}
# The protocol's type for each style. Punctuation has none.
_TOKEN_TYPES = {
    **{each: each for each in ("keyword", "variable", "string", "number", "comment", "operator")},
    "prefix": "namespace",
    "name": "function",
    "iri": "function",
    "datatype": "type",
    "language": "type",
    "argument": "parameter",
}
_LEGEND = list(dict.fromkeys(_TOKEN_TYPES.values()))
_LINE = re.compile(r"[^\r\n]+")
_MARKUP_WORD = re.compile(r"</?[\w:.-]+|\S[\w:.-]*|")


class Server(LanguageServer):
    """It keeps the texts itself, since pygls counts a new line after U+2028."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("rifxml", __version__, types.TextDocumentSyncKind.Full)
        self.settings = settings
        self.open: dict[str, tuple[int, Analysis]] = {}  # each text, with its version

    def analyse(self, uri: str, text: str, earlier: Analysis | None = None) -> Analysis:
        return Analysis(to_fs_path(uri) or uri, text, self.settings, earlier)

    def at(self, document: types.TextDocumentIdentifier) -> tuple[Analysis, Positions]:
        """For the text as the editor has it now. One that is not open counts as empty."""
        uri = document.uri
        analysis = self.open[uri][1] if uri in self.open else self.analyse(uri, "")
        return analysis, self.positions(analysis)

    def positions(self, analysis: Analysis) -> Positions:
        encoding = self.workspace.position_encoding or types.PositionEncodingKind.Utf16
        return Positions(analysis, types.PositionEncodingKind(encoding).value)

    def publish(self, uri: str, version: int, *_replaced: Analysis | None) -> None:
        """Nothing is sent for a version that is outdated. `_replaced` are freed only afterwards."""
        if uri not in self.open or self.open[uri][0] != version:
            return
        analysis, positions = self.at(types.TextDocumentIdentifier(uri))
        errors_first = sorted(analysis.diagnostics, key=lambda each: each.severity != "error")
        found = [_diagnostic(analysis, positions, each) for each in errors_first[:MAX_EDITOR_ITEMS]]
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))


def serve(settings: Settings) -> int:
    """Runs until the editor says so. The exit status is the protocol's."""
    server = Server(settings)
    legend = types.SemanticTokensLegend(_LEGEND, [])
    quick_fixes = types.CodeActionOptions([types.CodeActionKind.QuickFix])
    for method, handler, options in (
        (types.TEXT_DOCUMENT_DID_OPEN, opened, None),
        (types.TEXT_DOCUMENT_DID_CHANGE, changed, None),
        (types.TEXT_DOCUMENT_DID_SAVE, saved, None),
        (types.TEXT_DOCUMENT_DID_CLOSE, closed, None),
        (types.TEXT_DOCUMENT_CODE_ACTION, code_actions, quick_fixes),
        (types.TEXT_DOCUMENT_FORMATTING, formatting, None),
        (types.TEXT_DOCUMENT_COMPLETION, completion, types.CompletionOptions([":", "?"])),
        (types.TEXT_DOCUMENT_HOVER, hover, None),
        (types.TEXT_DOCUMENT_DEFINITION, definition, None),
        (types.TEXT_DOCUMENT_REFERENCES, references, None),
        (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, outline, None),
        (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, semantic_tokens, legend),
    ):
        server.feature(method, options)(handler)
    # The command turns the collector off, as suits a short run. Full collections are slow.
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    # pygls closes the stream that it writes to.
    server.start_io(stdout=open(os.dup(sys.stdout.fileno()), "wb"))  # noqa: SIM115
    return 0 if server.protocol._shutdown else 1


def opened(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    ls.open[uri] = version, ls.analyse(uri, params.text_document.text)
    ls.publish(uri, version)


def changed(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    analysis = ls.at(types.TextDocumentIdentifier(uri))[0]
    # Freeing these takes time, which the editor should not have to wait for.
    replaced = analysis, analysis.sound
    for change in params.content_changes:
        text = change.text
        # Some clients send only the part that changed, whatever the server has asked for.
        if isinstance(change, types.TextDocumentContentChangePartial):
            start, end = map(ls.positions(analysis).offset, (change.range.start, change.range.end))
            text = analysis.mark + analysis.text[:start] + text + analysis.text[end:]
        analysis = ls.analyse(uri, text, analysis)
    ls.open[uri] = version, analysis
    asyncio.get_running_loop().call_later(_PAUSE, ls.publish, uri, version, *replaced)


def saved(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    """Another open file may import this one."""
    for uri, (version, analysis) in ls.open.items():
        if "Import" in analysis.text:
            analysis.forget_diagnostics()
            ls.publish(uri, version)


def closed(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.open.pop(uri := params.text_document.uri, None)
    ls.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


def _span_of(analysis: Analysis, diagnostic: Diagnostic) -> Span:
    """From its position to the end of the token there. One of another file stands at the top."""
    if diagnostic.file != analysis.path:
        return 0, 0
    start = analysis.source.offset(diagnostic.line, diagnostic.column)
    if diagnostic.code == "hash-comment":
        return start, start + len(rest_of_line(analysis.text, start))
    scanner = table(analysis.edition).scanner if analysis.is_text else _MARKUP_WORD
    word = scanner.match(analysis.text, start)
    return start, word.end() if word else start


def _diagnostic(analysis: Analysis, positions: Positions, found: Diagnostic) -> types.Diagnostic:
    elsewhere = f"{found.file}:{found.line}:{found.column}: " * (
        found.file not in (analysis.path, "")
    )
    message = elsewhere + found.message + f"\nhint: {found.hint}" * bool(found.hint)
    where = positions.range(*_span_of(analysis, found))
    return types.Diagnostic(
        where, message, _SEVERITIES[found.severity], found.code, source="rifxml"
    )


def _edit(positions: Positions, edit: Edit) -> types.TextEdit:
    return types.TextEdit(positions.range(edit.start, edit.end), edit.text)


def code_actions(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    analysis, positions = ls.at(params.text_document)
    lines = range(params.range.start.line + 1, params.range.end.line + 2)
    near = [
        each for each in analysis.diagnostics if each.file == analysis.path and each.line in lines
    ]
    return [
        types.CodeAction(
            fix.title,
            types.CodeActionKind.QuickFix,
            [_diagnostic(analysis, positions, diagnostic)],
            edit=types.WorkspaceEdit(
                {params.text_document.uri: [_edit(positions, each) for each in fix.edits]}
            ),
        )
        for diagnostic in near[:MAX_EDITOR_ITEMS]
        for fix in fixes(analysis, diagnostic)
    ]


def formatting(ls: Server, params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    analysis, positions = ls.at(params.text_document)
    try:
        text = formatted(analysis)
    except RifError as error:
        first = error.diagnostics[0]
        message = f"not formatted, because of line {first.line}: {first.message}"
        ls.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))
        return None
    return [_edit(positions, Edit(0, len(analysis.text), text))] * (text != analysis.text)


def completion(ls: Server, params: types.CompletionParams) -> types.CompletionList:
    analysis, positions = ls.at(params.text_document)
    start, found = completions(analysis, offset := positions.offset(params.position))
    typed = positions.range(start, offset)
    items = [
        types.CompletionItem(
            each.text,
            kind=_COMPLETION_KINDS[each.kind],
            detail=each.detail or None,
            text_edit=types.TextEdit(typed, each.text),
            additional_text_edits=[_edit(positions, each.also)] if each.also else None,
        )
        for each in found[:MAX_EDITOR_ITEMS]
    ]
    # More is offered once more is typed.
    return types.CompletionList(is_incomplete=True, items=items)


def hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    analysis, positions = ls.at(params.text_document)
    if (found := navigation.hover(analysis, positions.offset(params.position))) is None:
        return None
    return types.Hover(
        types.MarkupContent(types.MarkupKind.PlainText, found[0]), positions.range(*found[1])
    )


def definition(ls: Server, params: types.DefinitionParams) -> list[types.Location]:
    analysis, positions = ls.at(params.text_document)
    spans = navigation.definitions(analysis, positions.offset(params.position))
    return [types.Location(params.text_document.uri, positions.range(*each)) for each in spans]


def references(ls: Server, params: types.ReferenceParams) -> list[types.Location]:
    analysis, positions = ls.at(params.text_document)
    offset, with_definitions = positions.offset(params.position), params.context.include_declaration
    spans = navigation.references(analysis, offset, with_definitions)
    return [types.Location(params.text_document.uri, positions.range(*each)) for each in spans]


def outline(
    ls: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    analysis, positions = ls.at(params.text_document)

    def nested(entry: Entry) -> types.DocumentSymbol:
        whole, start = positions.range(*entry.span), positions.range(entry.span[0], entry.span[0])
        children = list(map(nested, entry.children)) or None
        return types.DocumentSymbol(
            entry.name, _SYMBOL_KINDS[entry.kind], whole, start, children=children
        )

    def flat(entries: list[Entry]) -> Iterator[types.SymbolInformation]:
        for entry in entries:
            where = types.Location(params.text_document.uri, positions.range(*entry.span))
            yield types.SymbolInformation(where, entry.name, _SYMBOL_KINDS[entry.kind])
            yield from flat(entry.children)

    wishes = ls.client_capabilities.text_document
    if (
        wishes
        and wishes.document_symbol
        and wishes.document_symbol.hierarchical_document_symbol_support
    ):
        return list(map(nested, analysis.structure.outline()))
    return list(flat(analysis.structure.outline()))


def semantic_tokens(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    analysis, positions = ls.at(params.text_document)

    @cache
    def typed(kind: str, text: str) -> list[tuple[int, int, int]]:
        """A token of the protocol lies on one line."""
        styled = (each for each in pieces(Token(kind, 0, text)) if each[0] in _TOKEN_TYPES)
        return [
            (*line.span(), _LEGEND.index(_TOKEN_TYPES[style]))
            for style, start, end in styled
            for line in _LINE.finditer(text, start, end)
        ]

    spans = (
        (at + start, at + end, number)
        for kind, at, text in analysis.tokens
        for start, end, number in typed(kind, text)
    )
    return types.SemanticTokens(positions.relative(spans))
