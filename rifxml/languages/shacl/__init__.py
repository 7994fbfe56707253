"""SHACL's rules, which are read with the translator of SPARQL."""
