"""Run a plan on clingo."""
