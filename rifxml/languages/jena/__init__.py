"""The rule language of Apache Jena's GenericRuleReasoner."""
