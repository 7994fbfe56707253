"""The rewritings and shortcuts."""
