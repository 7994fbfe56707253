"""Classical entailment, on Z3."""
