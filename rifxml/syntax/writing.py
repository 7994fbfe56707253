"""From a sound tree to the text of any syntax."""

import copy
from dataclasses import replace

from lxml import etree

from ..diagnostics import Diagnostic, Finding
from .parsed import Parsed, at_ordinals, first_comment, ordinals


def write(parsed: Parsed, syntax: str, comments: bool = True, as_written: bool = False) -> str:
    """`as_written` changes only the layout, and keeps what a conversion would spell out or drop."""
    if not comments and first_comment(parsed.tree) is not None:
        parsed = _without_comments(parsed)
    # Each writer is imported when it is needed, since start-up is most of a small file's time.
    if syntax == "xml":
        from .xml.writer import write_xml

        return write_xml(parsed, as_written)
    if syntax in ("ttl", "nt"):
        from .rdf.writer import write_ntriples, write_turtle

        return write_turtle(parsed) if syntax == "ttl" else write_ntriples(parsed)
    if parsed.edition == "rec":
        from .presentation.printing.printer import print_rec

        return print_rec(parsed, as_written)
    from .presentation.printing.draft_printers import print_draft

    return print_draft(parsed, as_written)


def comments_in_text(parsed: Parsed) -> list[Diagnostic]:
    """A warning, if the document has comments, for one who writes it as text."""
    if (comment := first_comment(parsed.tree)) is None:
        return []
    holder = comment.getparent()
    near = next(comment.itersiblings("*"), parsed.tree if holder is None else holder)
    message = "the comments are written with #, which is no part of the standard syntax"
    hint = "other tools may not read them; --no-comments leaves them out"
    return parsed.locate([Finding("comments-written", message, near, hint, "warning")])


def _without_comments(parsed: Parsed) -> Parsed:
    # A copy of the root leaves behind what stands around it.
    bare = copy.deepcopy(parsed.tree)
    etree.strip_tags(bare, etree.Comment, etree.ProcessingInstruction)
    return replace(
        parsed,
        tree=bare,
        offsets=lambda elements: parsed.offsets(
            at_ordinals(parsed.tree.iter(etree.Element), ordinals(bare.iter(), elements))
        ),
    )
