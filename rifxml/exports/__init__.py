"""Rules for other readers: `engines/` writes SPARQL and N3, and `page/` writes HTML."""
