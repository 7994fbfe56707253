"""SWRL, the rule language of OWL ontologies. Each of its syntaxes is read into model.py's form."""
