"""Run production rules to their final state."""
