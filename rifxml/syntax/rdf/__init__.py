"""RDF: graphs as data for rules, and RIF in RDF, which is the rules themselves as a graph."""
