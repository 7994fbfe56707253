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
    "same": Difference(
        "owl:sameAs makes two names one, and differentFrom forbids that, only under a profile",
        "run these rules with --profile owl-rl",
        "needs-profile",
    ),
}
