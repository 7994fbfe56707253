"""Rules over numbered values: their form, their loading, and the passes that make a plan."""
