"""A rule set as one HTML page that needs nothing else."""
