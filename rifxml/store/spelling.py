"""Check the different tokens of the data, and find the key of each: its value's own spelling.

SQL does that for the usual forms, where a pattern shows that they are right. The others go through
Oxigraph and Python, each once. One that is flawed gets no key, and is left to the loader of graphs.
"""

import re

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from ..logic.tokens import token_of
from ..logic.values import INTEGERS, Value, constant, is_literal, symbol
from ..standard.datatypes import lexical_fault
from ..standard.names import IRI, PLAIN_LITERAL, RDF, RIF, XS
from .dialect import Table
from .duck import DuckDB
from .terms import key_of

_LETTERS = r"A-Za-z\x{C0}-\x{1FFF}\x{3041}-\x{D7A3}"
_IN_A_PATH = rf"(?:[{_LETTERS}0-9._~!$&()*+,;=:@''-]|%[0-9A-Fa-f]{{2}})"
_PATH = rf"(?://[A-Za-z0-9._~-]*(?::[0-9]+)?(?:/{_IN_A_PATH}*)*|{_IN_A_PATH}+(?:/{_IN_A_PATH}*)*)"
_LATER = rf"(?:{_IN_A_PATH}|[/?])*"
_IRI = rf"<[A-Za-z][A-Za-z0-9+.-]*:{_PATH}(?:\?{_LATER})?(?:#{_LATER})?>"
# A parser may take these out of an IRI.
_DOT_SEGMENT = r"[/:]\.\.?[/?#>]"
_STRING = r'"(?:[^"\\\x00-\x1f\x7f-\x{9f}\x{2028}\x{2029}]|\\["\\nrt])*"'
_TAG = "[A-Za-z]{2,3}(?:-[A-Za-z]{4})?(?:-[A-Za-z]{2}|-[0-9]{3})?"
_WHOLE = "(?:0|-?[1-9][0-9]{0,17})"
_DAY = "[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}"
_TIME = r"T(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]{1,9})?"
_ZONE = "(?:Z|[+-](?:0[0-9]|1[0-3]):[0-5][0-9])?"


def _matches(text: str, pattern: str) -> str:
    return f"regexp_full_match({text}, '{pattern}')"


def is_usual_iri(token: str) -> str:
    """A test in SQL. An IRI that passes is valid, and is written as it was read."""
    return f"({_matches(token, _IRI)} AND NOT regexp_matches({token}, '{_DOT_SEGMENT}'))"


def _typed(text: str, name: str) -> str:
    return f"""'"' || {text} || '"^^<{XS}{name}>'"""


def _keys_by_type() -> dict[str, tuple[str, str]]:
    """For a datatype, a test of the `text` of a literal, and its key if that holds."""
    found = {}
    for name, (least, greatest) in INTEGERS.items():
        within = (
            f"TRY_CAST(text AS BIGINT) BETWEEN {max(least, -(10**18))} AND {min(greatest, 10**18)}"
        )
        found[name] = f"{_matches('text', _WHOLE)} AND {within}", _typed("text", "integer")
    shortest = r"regexp_replace(text, '\.0+$|(\.[0-9]*[1-9])0+$', '\1')"
    found["decimal"] = (
        _matches("text", r"-?(?:0|[1-9][0-9]{0,17})(?:\.[0-9]{1,18})?")
        + f" AND {shortest} <> '-0'",
        f"""CASE WHEN contains({shortest}, '.') THEN {_typed(shortest, "decimal")}
            ELSE {_typed(shortest, "integer")} END""",
    )
    # In this range, DuckDB and Python both write the shortest digits with no exponent.
    found["double"] = (
        _matches("text", r"-?[0-9]{1,17}(?:\.[0-9]{1,18})?(?:[eE][+-]?[0-9]{1,2})?")
        + " AND abs(TRY_CAST(text AS DOUBLE)) BETWEEN 1e-3 AND 1e14",
        _typed("CAST(CAST(text AS DOUBLE) AS VARCHAR)", "double"),
    )
    in_utc = "regexp_replace(text, '[+-]00:00$', 'Z')"
    plain = rf"regexp_replace({in_utc}, '\.0+([Z+-]|$)|(\.[0-9]*[1-9])0+([Z+-]|$)', '\1\2\3')"
    for name, form in ("date", _DAY + _ZONE), ("dateTime", _DAY + _TIME + _ZONE):
        test = f"{_matches('text', form)} AND TRY_CAST(text[:10] AS DATE) IS NOT NULL"
        found[name] = test, _typed(plain, name)
    return found


def _keys_of_literals(literals: str, suffixes: set[str]) -> str:
    """A pattern takes time to prepare, so only those of the `suffixes` that occur are used."""
    by_type = "".join(
        f" WHEN suffix = '^^<{XS}{name}>' THEN CASE WHEN {test} THEN {key} END"
        for name, (test, key) in _keys_by_type().items()
        if f"^^<{XS}{name}>" in suffixes
    )
    foreign = f"""starts_with(suffix, '^^') AND {is_usual_iri("suffix[3:]")}
        AND NOT regexp_matches(suffix, 'XMLSchema|^...({re.escape(RDF)}|{re.escape(RIF)})')"""
    return f"""SELECT read, CASE WHEN NOT {_matches("read", _STRING + '[^"]*')} THEN NULL
            WHEN suffix = '' THEN '' {by_type} WHEN {foreign} THEN ''
            WHEN {_matches("suffix", "@" + _TAG)} THEN '"' || text || '"' || lower(suffix) END,
            NOT starts_with(suffix, '^^') OR starts_with(suffix, '^^<{XS}')
        FROM (SELECT *, read[2 : -length(suffix) - 2] AS text FROM {literals})"""


def checked_tokens(duck: DuckDB, tokens: str) -> Table:
    """For each token as it is `read`: the `token` as we write it, its `key`, and `is_literal`.

    To save room, the token is NULL where it is as read, and the key where it is the token.
    The key of one that is flawed is empty.
    """
    read = duck.table(tokens).sql
    literals = f"(SELECT read, split_part(read, '\"', -1) AS suffix FROM {read} WHERE read < '<')"
    of_xsd = f"if(starts_with(suffix, '^^<{XS}'), suffix[:99], '')"
    suffixes = {each for (each,) in duck.rows(f"SELECT DISTINCT {of_xsd} FROM {literals}")}
    # Here a key is empty if it is the token, and NULL if it is not known.
    keys = [
        f"""SELECT read, CASE WHEN read >= '_' OR {is_usual_iri("read")} THEN '' END AS key,
        false AS is_literal FROM {read} WHERE read >= '<'"""
    ]
    keys += [_keys_of_literals(literals, suffixes)] if suffixes else []
    found = duck.table(f"""SELECT read, if(key IS NULL, '', NULL) AS token,
        if(key IS NULL, '', nullif(nullif(key, ''), read)) AS key, is_literal
        FROM ({" UNION ALL ".join(keys)})""")
    duck.drop(read)
    unusual = duck.batches(f"SELECT rowid, read FROM {found.sql} WHERE key = ''")
    rows = ((str(number), *_checked(token)) for batch in unusual for number, token in batch)
    if not (others := duck.of_texts(["id", "token", "key", "is_literal"], rows)).size:
        return found
    merged = duck.table(f"""SELECT * FROM {found.sql} WHERE key IS DISTINCT FROM '' UNION ALL
        SELECT read, b.token, b.key, b.is_literal = 'yes'
        FROM {found.sql} a JOIN {others.sql} b ON a.rowid = b.id::BIGINT""")
    duck.drop(found.sql, others.sql)
    return merged


def _checked(read: str) -> tuple[str, str, str]:
    value = _value_of(read)
    if value is None or not (token := token_of(value)) or not (key := key_of(value)):
        return "", "", "no"
    return token, key, "yes" if is_literal(value) else "no"


def _value_of(read: str) -> Value | None:
    """None if there is anything to be said about it."""
    try:
        term = next(parse(f"<a:a> <a:a> {read} .", RdfFormat.N_TRIPLES)).object
    except SyntaxError:
        return None
    if isinstance(term, NamedNode):
        return symbol(IRI, term.value) if _is_plain(term.value) else None
    if not isinstance(term, Literal) or term.direction:
        return None
    space, text = term.datatype.value, term.value
    if term.language:
        return constant(PLAIN_LITERAL, text + read[read.rindex("@") :])
    is_mistyped = "XMLSchema" in space and not space.startswith(XS)
    if is_mistyped or space == PLAIN_LITERAL or space.startswith(RIF) or not _is_plain(space):
        return None
    return constant(space, text) if lexical_fault(space, text) is None else None


def _is_plain(iri: str) -> bool:
    return iri.isprintable() and not re.search(_DOT_SEGMENT, iri + ">")
