"""The work on one question, under each semantics. `choice` picks the class that does it."""
