"""One function for each command. Each gives the exit status."""

import sys
from argparse import Namespace

from .. import api
from ..diagnostics import DOUBTS, Diagnostic, RifError, UsageError, usage_error
from ..syntax.files import ending_of, hold
from ..syntax.reading import checked_options
from ..syntax.writing import comments_in_text
from .files import (
    EXPORT_BY_ENDING,
    held_input,
    names_another_syntax,
    output_syntax,
    read_document,
    read_input,
    rif_files,
)
from .output import is_same_file, spare_inputs, sparing, write_output
from .terminal import Progress, complain, harmless, one_line, paint, passes, report_unreadable

_MOST_DIFFERENCES = 100


def _keeps_evidence(document: api.Document, path: str) -> bool:
    """Whether a file has to stay as it is, since only its layout shows what was meant."""
    if doubtful := any(each.code in DOUBTS for each in document.diagnostics):
        message = "is left as it is, since it may not mean what it seems to; see the warnings"
        print(f"rifxml: {one_line(path)} {message}", file=sys.stderr)
    return doubtful


def _misleading_ending(options: Namespace, syntax: str) -> list[Diagnostic]:
    ending = ending_of(options.output)
    target = None if options.to else EXPORT_BY_ENDING.get(ending)
    if not target and not names_another_syntax(options):
        return []
    message = f"{syntax} is written, which is not what {ending} suggests"
    hint = f"for {target}, use rifxml export" if target else "for RDF, use .ttl or .nt"
    return [Diagnostic("usage", "warning", message, hint=hint)]


def convert(options: Namespace) -> int:
    with Progress(f"converting {options.file}"):
        document = read_document(options.file, options)
        syntax = output_syntax(options, "xml" if document.syntax == "ps" else "ps")
        if options.to_edition:
            document = document.to_edition(options.to_edition)
        write = getattr(document, "to_" + syntax)
        text, warnings = write(comments=not options.no_comments), document.diagnostics
        if syntax == "ps" and not options.no_comments:
            warnings += comments_in_text(document._parsed)
        warnings += _misleading_ending(options, syntax)
    if not passes(warnings, options.strict):
        return 1
    if is_same_file(options.output, options.file) and _keeps_evidence(document, options.file):
        return 1
    if any(each.code == "extra-triples" for each in warnings):
        spare_inputs(options.output, lambda: [options.file])
    write_output(options.output, text)
    return 0


def import_rules(options: Namespace) -> int:
    if names_another_syntax(options) or (
        not options.to and ending_of(options.output) in EXPORT_BY_ENDING
    ):
        message = f"import writes RIF, which is not what {ending_of(options.output)} suggests"
        raise usage_error(
            message, "use .rifps or .rif, or pass --to; export writes other languages"
        )
    with Progress(f"importing {options.file}"), sparing(options.output):
        document = api.import_rules(
            held_input(options.file),
            language=options.language,
            partial=options.partial,
            prefixes=dict(options.prefix),
            base=options.base,
            imports=dict(options.imports),
        )
        write = getattr(document, "to_" + output_syntax(options, "ps"))
        text = write(comments=not options.no_comments)
    if not passes(document.diagnostics, options.strict):
        return 1
    write_output(options.output, text)
    return 0


def validate(options: Namespace) -> int:
    from .batch import validate_files
    from .reports import WRITERS

    results = validate_files(rif_files(options.files, graphs=True), options)
    WRITERS[options.format](results)
    return max(each.status for each in results)


def compare(options: Namespace) -> int:
    if options.first == options.second == "-":
        raise usage_error("only one of the two files can be standard input")
    with Progress("comparing"):
        first, second = (read_document(path, options) for path in (options.first, options.second))
        differences = api.compare(first, second).differences
    if not passes(first.diagnostics + second.diagnostics, options.strict):
        return 1
    a, b = one_line(options.first), one_line(options.second)
    print(f"{a} and {b} " + ("differ" if differences else "are the same document"))
    for difference in differences[:_MOST_DIFFERENCES]:
        print(f"\n--- {a}:{difference.first_line}\n+++ {b}:{difference.second_line}")
        for line in harmless(difference.text).split("\n"):
            print(paint(line, line[0], sys.stdout) if line.startswith(("-", "+")) else line)
    if len(differences) > _MOST_DIFFERENCES:
        print(f"\nand {len(differences) - _MOST_DIFFERENCES:,} more differences")
    return 1 if differences else 0


def fmt(options: Namespace) -> int:
    status = 0
    for path in rif_files(options.files):
        try:
            status = max(status, _format(path, options))
        except UsageError:
            raise
        except RifError as error:
            complain(error.diagnostics)
            status = max(status, 1)
        except BrokenPipeError:
            raise
        except OSError as error:
            report_unreadable(error)
            status = 2
    return status


def _format(path: str, options: Namespace) -> int:
    with Progress(f"formatting {path}"):
        content = read_input(path)
        document = read_document(path, options, content)
        text = document.format()
    if not passes(document.diagnostics, options.strict) or _keeps_evidence(document, path):
        return 1
    changed = text.encode() != content
    if options.check:
        if changed:
            print(f"{one_line(path)} is not in the standard layout")
        return int(changed)
    if changed or path == "-":
        write_output(path, text)
    if changed and path != "-":
        print(f"formatted {one_line(path)}")
    return 0


def schema(options: Namespace) -> int:
    from ..dialects.loading import hold_dialect, load_dialect

    dialect = hold_dialect(options.dialect)
    spare_inputs(options.output, load_dialect(dialect).files)
    complain(load_dialect(dialect).warnings)
    dtd = options.dtd or ending_of(options.output) == ".dtd"
    write_output(options.output, api.schema(dialect, edition=options.edition, dtd=dtd))
    return 0


def restricts(options: Namespace) -> int:
    from ..dialects.loading import hold_dialect
    from ..restriction.decision import files_of

    sides, edition = (hold_dialect(options.narrow), hold_dialect(options.wide)), options.edition
    imports = dict(options.imports)
    with Progress("comparing the schemas"):
        spare_inputs(
            options.witness, lambda: [f for s in sides for f in files_of(s, edition, imports)]
        )
        result = api.restricts(*sides, root=options.root, edition=edition, imports=imports)
    complain(result.diagnostics)
    if result.witness is not None and options.witness:
        write_output(options.witness, result.witness)
    print(harmless(result.message))
    for note in result.notes:
        print(f"note: {harmless(note)}")
    if result.witness is not None and not options.witness:
        print(f"\nwitness:\n{harmless(result.witness)}", end="")
    if result.witness_ps is not None:
        print(f"\nwitness in presentation syntax:\n{harmless(result.witness_ps)}", end="")
    return {True: 0, False: 1, None: 3}[result.holds]


def evaluate(options: Namespace) -> int:
    from ..evaluation.structure import read_settings

    structure = hold(options.structure)
    # A bare formula cannot declare prefixes, so those of the structure serve it too.
    options.prefix = [*read_settings(structure).prefixes().items(), *options.prefix]
    with Progress(f"evaluating {options.file}"):
        document = read_document(options.file, options)
        imports = dict(options.imports)
        result = api.evaluate(
            document, structure, imports=imports, dialect=options.dialect, now=options.now
        )
    if not passes(result.diagnostics, options.strict):
        return 1
    print(harmless(result.value))
    for cause in result.causes:
        print(f"{one_line(cause.file)}:{cause.line}: this sentence is {harmless(cause.value)}")
        print("  " + harmless(cause.sentence).replace("\n", "\n  "))
        if cause.bindings:
            print("  with " + one_line(", ".join(f"{v} = {t}" for v, t in cause.bindings.items())))
    return 0 if result.value == "t" else 1


def lsp(options: Namespace) -> int:
    from importlib.util import find_spec

    from ..dialects.loading import hold_dialect, load_dialect
    from ..logic.imports import check_folders

    if find_spec("pygls") is None:
        hint = "install rifxml with its extra lsp: in a clone, pip install '.[lsp]'"
        raise usage_error("the language server needs pygls, which is not installed", hint)
    from ..editor.analysis import Settings
    from ..editor.server import serve

    check_folders(folders := dict(options.imports))
    dialect = load_dialect(hold_dialect(options.dialect)) if options.dialect else None
    reading = checked_options(options.edition, dict(options.prefix), options.base)
    return serve(Settings(reading, dialect, folders))


def explain(options: Namespace) -> int:
    from ..diagnostics.codes import codes, explanation

    if options.code is None:
        for name, code in codes().items():
            print(f"{name:26}{code.summary}")
    elif options.code.lower() in codes():
        print(explanation(options.code), end="")
    else:
        from .. import built_in_reference

        is_a_built_in = ":" in options.code or built_in_reference.meant_by(options.code)
        print(
            (built_in_reference.explanation if is_a_built_in else explanation)(options.code), end=""
        )
    return 0
