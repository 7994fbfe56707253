# These rules have no recursion. Run this update once.
PREFIX rx: <urn:rifxml:export:>
PREFIX xs: <http://www.w3.org/2001/XMLSchema#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX ex: <http://example.org/e#>

INSERT DATA {
  rx:fact-1139b206ba77980fd423e13b rx:arg1 ex:ann ; rx:arg2 ex:bob ; rx:atom2 ex:knows .
  rx:fact-ae6219470c162aeedbbf685f rx:arg1 ex:ann ; rx:arg2 ex:bob ; rx:atom2-from-to ex:pays .
  rx:fact-994e340a270593ee25a57f54 rx:proposition ex:open .
  ex:Gold <http://www.w3.org/2000/01/rdf-schema#subClassOf> ex:Member .
} ;

# rules.rifps:12: Forall ?x ?age (?x # ex:Adult :- And(?x[ex:age -> ?age]
# External(pred:numeric-greater-than(?age 17))))
INSERT { ?x a ex:Adult } WHERE {
  ?x ex:age ?age .
  FILTER(isNumeric(?age))
  FILTER(?age > 17)
} ;

# rules.rifps:17: Forall ?x ?y (?x[ex:payer -> ?y] :- ex:pays(to -> ?x from -> ?y))
INSERT { ?x ex:payer ?y } WHERE { [] rx:arg1 ?y ; rx:arg2 ?x ; rx:atom2-from-to ex:pays . } ;

# rules.rifps:6: ex:Gold ## ex:Member
INSERT { ?x a ex:Member } WHERE { ?x a ex:Gold . } ;

# rules.rifps:16: Forall ?x ?y (?x[ex:friend -> ?y] :- And(ex:open ex:knows(?x ?y) Naf ?y #
# ex:Member))
INSERT { ?x ex:friend ?y } WHERE {
  [] rx:proposition ex:open .
  [] rx:arg1 ?x ; rx:arg2 ?y ; rx:atom2 ex:knows .
  FILTER NOT EXISTS { ?y a ex:Member . }
}
