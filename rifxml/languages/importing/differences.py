"""Each way in which imported rules cannot help differing from their source."""

from typing import NamedTuple


class Difference(NamedTuple):
    message: str
    hint: str
    code: str = "source-differs"


DIFFERENCES = {
    "arithmetic": Difference(
        "Jena computes with 64-bit integers unless there is a float or a double; RIF has no bound",
        "a decimal loses its fraction, as in Jena; only an overflow, or a division by 0, differs",
    ),
    "times": Difference(
        "Jena also orders a date and a dateTime, parts of dates, and times with and without a zone",
        "numbers come out the same, and so do times of one type, all with a zone or all without",
    ),
    "text": Difference(
        "Jena takes the text of a literal as it is spelt, and the label of a blank node",
        "RIF takes a value's standard form, and no blank node; strings and IRIs come out the same",
    ),
    "kinds": Difference(
        "RIF's tests do not know a literal that is ill-typed, or whose datatype is not XSD's",
        "it counts as no literal here, and so as a blank node; other terms come out the same",
    ),
    "datatypes": Difference(
        "Jena's test of a datatype passes every blank node, and some numbers by their spelling",
        "here only the value counts: 1.0 is an integer, and a blank node has no datatype",
    ),
    "functors": Difference(
        "Jena hides the triples that hold a functor, and infer writes it as a blank node",
        "the other triples come out the same",
    ),
    "negation": Difference(
        "a rule derives what this looks at, and Jena sees only what it has derived so far",
        "RIF looks once all is derived, so Jena may conclude more, by the order of its work",
    ),
    "circular": Difference(
        "this looks at what its own rule can lead to, so Jena's result depends on its order",
        "infer cannot decide such rules; give a default under a property of its own",
    ),
    "early": Difference(
        "Jena runs a forward rule with no triple pattern before it has read the data",
        "this looks at the data here, and at none in Jena; add a triple pattern",
    ),
    "backward": Difference(
        "a backward rule derives what this forward rule asks for, and Jena does not pass that on",
        "in RIF each rule sees what all the others derive, so more may follow",
    ),
    "never": Difference(
        "Jena orders only numbers and times, so this never holds, and neither does it here",
        "write a number with no quotes, and a date as '2024-02-29'^^xsd:date",
        "doubtful-source",
    ),
    "print": Difference(
        "print is left out, since a rule of logic has no output", "the same triples follow"
    ),
    "patterns": Difference(
        "this pattern is known only when the rules run, and is then read as XPath's, not Java's",
        r"most patterns mean the same; \d and \w hold more, and lookarounds are not valid",
    ),
    "matches": Difference(
        "the pattern has to match the whole text, as in Pellet; by SWRL's own text a part will do",
        "start it with ^ and end it with $, and both agree",
    ),
    "replace": Difference(
        "what is replaced is read as a pattern, as SWRL says; Pellet takes it as plain text",
        "both agree if it has no special characters, and the replacement has no $ or backslash",
    ),
    "zones": Difference(
        "RIF takes a time with no zone to be in UTC, and Pellet does not",
        "times come out the same if all have a zone, or if none has",
    ),
    "tokens": Difference(
        "Pellet drops the empty tokens at the end of a text, and RIF keeps them",
        "the other tokens come out the same",
    ),
    "power": Difference(
        "this power is a double here, where Pellet keeps the type of its arguments",
        "only a constant exponent from 1 to 16 is computed exactly",
    ),
    "spelt": Difference(
        "Pellet joins a number or a time as it is spelt, and RIF in its standard form",
        'strings and plain integers come out the same, but 1.50 gives "1.5"',
    ),
    "literals": Difference(
        "swrlb:notEqual holds only of literals, and these may be individuals",
        "for individuals, write differentFrom",
        "doubtful-source",
    ),
    "everything": Difference(
        "nothing else binds this, so it stands for what is typed owl:NamedIndividual or owl:Thing",
        "an OWL reasoner takes every individual; declare each one",
    ),
    "proved": Difference(
        "this holds here if the triples show it; an OWL reasoner may also prove it from the axioms",
        "from disjoint classes, say, or a restriction; OWL 2 RL's rules derive less",
    ),
    "once": Difference(
        "this can match what its own rule or a later one derives; the source runs each rule once",
        "RIF runs the rules until nothing changes, so more may follow",
    ),
    "too-late": Difference(
        "this negates or aggregates what its own rule or a later one derives, unseen in the source",
        "RIF looks once all is derived; where a rule would stop itself, infer cannot decide",
    ),
    "spelling": Difference(
        "RIF tells literals apart by their values, and the source by their spelling",
        "so 1, 01 and 1.0 match each other here; IRIs and strings come out the same",
    ),
    "types": Difference(
        "RIF tells a literal's datatype by its value, and the source by how it is written",
        "so 1.0 and 1 are both an xsd:integer and an xsd:decimal here, and an xsd:int too",
    ),
    "standard-form": Difference(
        "the text of a number or a time is its standard form here, and not its spelling",
        '1.50 gives "1.5"; IRIs, strings and plain integers come out the same',
    ),
    "comparisons": Difference(
        "nothing shows that these are numbers or plain strings, and engines compare more types",
        "NaN, tagged strings, booleans, years, durations and unknown datatypes may differ",
    ),
    "instants": Difference(
        "RIF takes a time with no zone to be in UTC, and engines may refuse to compare it",
        "times of one type come out the same if all have a zone, or if none has",
    ),
    "sums": Difference(
        "some engines also compute with dates or durations here, beyond SPARQL 1.1",
        "numbers come out the same; a sum of times needs a cast or a constant that shows a type",
    ),
    "years": Difference(
        "some engines also take the parts of an xsd:gYear and its like, which RIF does not know",
        "a date and a dateTime come out the same",
    ),
    "digits": Difference(
        "a quotient that never ends has 34 digits in RIF, and another number in each engine",
        "they agree on about the first 18",
    ),
    "casts": Difference(
        "RIF casts as XPath does, and engines differ on white space and from double to decimal",
        "a text that is no literal of the type is an error here, for STRDT too",
    ),
    "regex": Difference(
        "this pattern or replacement is read as XPath's, and each engine reads its own kind",
        r"most mean the same; here \w lacks _, \s is only ASCII, and a lookaround is not valid",
    ),
    "positions": Difference(
        "RIF rounds a position in a string, where an engine may want an integer",
        "integers come out the same",
    ),
    "tags": Difference(
        "LANG gives a tag in lower case here, and in most engines as it is spelt",
        "use LANGMATCHES, which ignores the case",
    ),
    "relative": Difference(
        "a relative IRI that is made while the rules run is not resolved against BASE",
        "it is an error here; start the text with its namespace",
    ),
    "extremes": Difference(
        "MIN and MAX have a value in RIF only for literals of one ordered type",
        "SPARQL also orders IRIs, blank nodes, and literals of different types",
    ),
    "absent": Difference(
        "a path with no step leads from a term to itself, as SPARQL says, even if no triple has it",
        "Oxigraph wants the term to be in the graph, and then both agree",
    ),
    "ways": Difference(
        "each way along this path is a solution, as SPARQL says; Oxigraph counts its ends once",
        "it shows in a count, a sum or new nodes; write UNION, or SELECT DISTINCT",
    ),
    "numbers": Difference(
        "EYE computes decimals as doubles, and also reads a number out of a date or any other text",
        "RIF is exact, and reads only a string of digits; integers come out the same",
    ),
    "texts": Difference(
        "N3's engines differ on the text of a number, a boolean, an IRI and a blank node",
        "here it is the standard form or the whole IRI, and a blank node has none",
    ),
    "time-parts": Difference(
        "this gives an integer, as N3's text says; EYE 22 gives a string, or nothing",
        "compare it by math:equalTo, and both agree",
    ),
    "raw-types": Difference(
        "an IRI and a blank node are both log:Other here; later engines tell them apart",
        "literals and lists come out the same",
    ),
    "skolems": Difference(
        "log:skolem gives a function term here, and an IRI in EYE",
        "infer writes it as a blank node, and log:uri does not hold of it",
    ),
    "order": Difference(
        "the list that this collects is sorted here, and in EYE is in the order of the search",
        "its length, its members and its sum come out the same",
    ),
    "new-nodes": Difference(
        "RIF makes this node even if the data has one that would do, and EYE then makes none",
        "there is one for each binding of the conclusion's variables",
    ),
    "listed": Difference(
        "infer lists what a backward rule concludes, and EYE uses that only where it is asked for",
        "what forward rules conclude comes out the same",
    ),
    "on-demand": Difference(
        "this backward rule works only for values that it is given, so its facts have no end",
        "query and entails can use it, and infer cannot; or put its conditions where it is called",
    ),
    "together": Difference(
        "this negates or collects what follows from another such condition, or from itself",
        "EYE may judge both at once, and RIF judges that one first",
    ),
    "namespace": Difference(
        "this looks like a built-in of N3, but is a plain property, since its namespace is another",
        "a built-in's is <http://www.w3.org/2000/10/swap/math#>, or the like",
        "doubtful-source",
    ),
    "same": Difference(
        "owl:sameAs makes two names one, and differentFrom forbids that, only under a profile",
        "run these rules with --profile owl-rl",
        "needs-profile",
    ),
}
