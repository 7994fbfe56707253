"""Pygments finds the lexer, and the lexer loses no character."""

from hypothesis import given
from hypothesis import strategies as st
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, String, Text
from support import EXAMPLES


def styled(text):
    found = get_lexer_by_name("rifps").get_tokens(text)
    return [(words, style) for style, words in found if words.strip(" \n()[]")]


def test_a_fragment():
    assert styled('Forall ?x (?x # ex:A :- ?x[_k -> "a"@en])\n# why\n_p(1) #| so') == [
        *[("Forall", Keyword), ("?x", Name.Variable), ("?x", Name.Variable), ("#", Operator)],
        *[("ex:", Name.Namespace), ("A", Name), (":-", Operator), ("?x", Name.Variable)],
        *[("_k", Name), ("->", Operator), ('"a"', String), ("@en", String.Affix)],
        *[("# why", Comment), ("_p", Name), ("1", Number), ("#| so", Comment)],
    ]


def test_comments_and_strings_in_faulty_text():
    found = styled('_p(... "open\n# a note\n(* in words *) ?x # ex:A _q("b")')
    assert [words for words, style in found if style is Comment] == ["# a note", "(* in words *)"]
    assert [words for words, style in found if style is String] == ['"open', '"b"']


def test_a_draft():
    assert styled((EXAMPLES / "library-2008.rifps").read_text())[0] == (
        "# rifxml edition: 2008",
        Comment,
    )


def test_the_examples_have_no_stray_character():
    for path in EXAMPLES.glob("*.rifps"):
        found = get_lexer_for_filename(path.name).get_tokens(path.read_text(encoding="utf-8"))
        assert [words for style, words in found if style in (Error, Text)] == [], path


PIECES = [
    "Prefix(a <b>)",
    "(*",
    "*)",
    '"',
    "“",
    "^^",
    "@en",
    "#",
    "\n",
    " ",
    "?",
    "Count {",
    "k ->",
]
PIECES += ["a:b", "<", ">", "(", ")", "\ufeff", "\xa0", "# rifxml edition: 2008\n", "Import(a b)"]


@given(st.lists(st.sampled_from([*PIECES, *"é😀\0\r1_-."])).map("".join))
def test_no_character_is_lost(text):
    found = list(get_lexer_by_name("rifps").get_tokens_unprocessed(text))
    assert "".join(words for _, _, words in found) == text
    assert all(text.startswith(words, offset) for offset, _, words in found)
