"""Turtle from sorted N-Triples, piece by piece."""

from collections.abc import Iterable, Iterator

from ...syntax.rdf.tags import keeping_tags

_PIECE = 1 << 24


def turtle_pieces(triples: Iterable[bytes], prefixes: dict[str, str]) -> Iterator[bytes]:
    from pyoxigraph import RdfFormat, parse, serialize

    def as_turtle(text: str) -> str:
        read = parse(text, RdfFormat.N_TRIPLES, lenient=True)
        return (serialize(read, format=RdfFormat.TURTLE, prefixes=prefixes) or b"").decode()

    for number, piece in enumerate(whole_subjects(triples)):
        text = keeping_tags(piece.decode(), as_turtle)
        # Each piece starts with a line for each prefix.
        yield (text.split("\n", len(prefixes))[-1] if number else text).encode()


def whole_subjects(triples: Iterable[bytes]) -> Iterator[bytes]:
    """The same text, in large pieces that each have all the lines of their subjects."""
    held, wanted = bytearray(), _PIECE
    for part in triples:
        held += part
        if len(held) >= wanted:
            last = held.rfind(b"\n", 0, held.rfind(b"\n")) + 1
            subject = held[last : held.find(b" ", last) + 1]
            if end := 0 if held.startswith(subject) else held.find(b"\n" + subject) + 1:
                yield bytes(held[:end])
                del held[:end]
            wanted = len(held) + _PIECE
    yield bytes(held)
