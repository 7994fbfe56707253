"""Run a job in a process of its own, within bounds of time and memory.

clingo cannot be interrupted while it grounds one large join, and neither can a regular expression.
A process can always be ended. `supervisor` is the way in.
"""
