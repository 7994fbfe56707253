"""A query in SPARQL, which Oxigraph runs on the triples that follow."""
