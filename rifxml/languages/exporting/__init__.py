"""Rules for other engines. An export means the same as the rules, or is refused."""
