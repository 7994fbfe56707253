"""The questions on a Spark cluster. The plan and its SQL are those of any other run.

What differs is that the driver holds neither the data nor its terms.
"""
