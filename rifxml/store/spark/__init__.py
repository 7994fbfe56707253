"""Tables of numbers on a Spark cluster. Only these modules import pyspark."""
