"""The standard's namespaces, and the tags of the hub tree."""

from typing import TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element

RIF = "http://www.w3.org/2007/rif#"
XS = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
FUNC = "http://www.w3.org/2007/rif-builtin-function#"
PRED = "http://www.w3.org/2007/rif-builtin-predicate#"
ACT = "http://www.w3.org/2007/rif-builtin-action#"
FN = "http://www.w3.org/2005/xpath-functions#"
MATH = "http://www.w3.org/2005/xpath-functions/math#"  # XPath's. N3's math: is another
SPARQL = "http://www.w3.org/ns/sparql#"
SHACL = "http://www.w3.org/ns/shacl#"
SWRL = "http://www.w3.org/2003/11/swrl#"
XML = "http://www.w3.org/XML/1998/namespace"
XSD = "http://www.w3.org/2001/XMLSchema"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

STANDARD_PREFIXES = {
    "rif": RIF,
    "xs": XS,
    "xsd": XS,
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "func": FUNC,
    "pred": PRED,
    "act": ACT,
}
# Those that are understood without a declaration. The writers go by the standard ones alone, since
# one more would change the names that they invent.
KNOWN_PREFIXES = STANDARD_PREFIXES | {"fn": FN}

IRI = RIF + "iri"
LOCAL = RIF + "local"
TEXT = RIF + "text"
STRING = XS + "string"
INTEGER = XS + "integer"
DECIMAL = XS + "decimal"
DOUBLE = XS + "double"
PLAIN_LITERAL = RDF + "PlainLiteral"
LANG_STRING = RDF + "langString"
XML_LITERAL = RDF + "XMLLiteral"

# The stem of the predicates that an import adds to say what RIF has no construct for.
HELPER = "urn:rifxml:helper:"
# The id of a Group whose Naf depends on its own rule on paper, but is not meant to on data.
STRATIFIED_BY_DATA = HELPER + "stratified-by-data"

EDITIONS = ("rec", "2008", "conditions")
PROFILES = ("simple", "rdf", "rdfs", "d", "owl-rl")
ENGINES = ("auto", "clingo", "duckdb", "spark")
SEMANTICS = ("minimal", "stable", "well-founded", "classical")
LANGUAGES = ("swrl", "jena", "sparql", "shacl", "n3")  # those that can be imported
TARGETS = ("sparql", "n3", "swrl", "jena", "html")
# Where FLD's schema leaves room for a dialect's own tags.
PLACEHOLDERS = ("NEWCONNECTIVE", "NEWQUANTIFIER", "NEWAGGRFUNC", "NEWTERM")
AGGREGATES = ("Min", "Max", "Sum", "Prod", "Avg", "Count", "Set", "Bag")

# XML's white space. Python's own idea of it also takes non-breaking spaces.
SPACE = " \t\r\n"


def rif(name: str) -> str:
    """The tag of a construct or role in the Recommendation's namespace."""
    return f"{{{RIF}}}{name}"


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def abbreviate(iri: str) -> str:
    """An IRI as a message shows it: with its standard prefix, if it has one."""
    for name, namespace in KNOWN_PREFIXES.items():
        if iri.startswith(namespace):
            return f"{name}:{iri[len(namespace) :]}"
    return f"<{iri}>"


def expand(name: str, prefixes: dict[str, str]) -> str:
    """The IRI that `prefix:local` abbreviates. Anything else comes back as it is."""
    prefix, colon, local = name.partition(":")
    if colon and prefix in prefixes and not local.startswith("//"):
        return prefixes[prefix] + local
    return name


def type_prefixes(declared: dict[str, str], given: dict[str, str]) -> dict[str, str]:
    """The prefixes that are expanded in a type which ought to be a whole IRI.

    Of a file's own, only standard names count, since `urn` or `tag` may as well be a scheme. One
    that ends in no separator is an XML namespace, as xs: often is, and no stem of datatypes.
    """
    own = {n: v for n, v in declared.items() if n in STANDARD_PREFIXES and v.endswith(("#", "/"))}
    return STANDARD_PREFIXES | own | given


CONST, VAR, NAME, LIST = rif("Const"), rif("Var"), rif("Name"), rif("List")
ATOM, EXPR, EXTERNAL, FRAME = rif("Atom"), rif("Expr"), rif("External"), rif("Frame")
EQUAL, MEMBER, SUBCLASS = rif("Equal"), rif("Member"), rif("Subclass")
AND, OR, IMPLIES, DO = rif("And"), rif("Or"), rif("Implies"), rif("Do")
EXISTS, FORALL = rif("Exists"), rif("Forall")
DOCUMENT, GROUP, IMPORT = rif("Document"), rif("Group"), rif("Import")
NEGATIONS = (rif("Neg"), rif("Naf"), rif("INeg"))
ID, META, OP, ARGS, SLOT = rif("id"), rif("meta"), rif("op"), rif("args"), rif("slot")
DECLARE, SENTENCE, CONTENT = rif("declare"), rif("sentence"), rif("content")
PATTERN, REMOTE = rif("pattern"), rif("Remote")

# The constructs that stand between their two sides, and their signs.
OPERATORS = {EQUAL: "=", MEMBER: "#", SUBCLASS: "##"}
# The semantics that give Naf a meaning.
FOR_NAF = "stable", "well-founded", "classical"
