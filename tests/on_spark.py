"""Put a question to Spark and to DuckDB, and compare what a user gets."""

import atexit
import os
import shutil
import sys
from functools import partial

import pytest
from both_engines import attempt, codes_of

import rifxml

# These runs are too short for Java's second compiler to pay.
QUICK_JAVA = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m -Xms512m"


def require_spark():
    pytest.importorskip("pyspark")
    if not shutil.which("java"):
        pytest.skip("Spark needs Java")


def session_on(master):
    """A process can have only one, so one on another master is stopped."""
    require_spark()
    from pyspark.sql import SparkSession

    if running := SparkSession._instantiatedSession:
        if running.sparkContext.master == master:
            return running
        running.stop()
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "FATAL",
        "spark.driver.extraJavaOptions": QUICK_JAVA,
        "spark.executor.extraJavaOptions": QUICK_JAVA,
    }
    session = SparkSession.builder.master(master).config(map=settings).getOrCreate()
    atexit.register(session.stop)
    return session


def shown(result):
    """All that has to be the same. Spark does not look for one instant in two zones."""
    match result:
        case rifxml.RifError():
            found = type(result)
        case rifxml.Inference():
            before = list(result.diagnostics)
            texts = attempt(result.to_ps), result.to_nt()
            found = len(result), [codes_of(e) if isinstance(e, Exception) else e for e in texts]
            said, result.diagnostics = result.diagnostics, before
            return found, [each for each in said if each.code != "two-zones"]
        case rifxml.Answers():
            found = result.to_table(), result.to_json()
        case rifxml.Check():
            found = [each.diagnostic for each in result.violations]
    return found, [each for each in result.diagnostics if each.code != "two-zones"]


def same(spark, function, *arguments, **options):
    """What a function of the API gives on Spark, which has to be what it gives on DuckDB."""
    # On a busy machine, Spark could reach the usual bound for rules that may have no end.
    asked = partial(function, *arguments, timeout=600, **options)
    expected = attempt(partial(asked, engine="duckdb"))
    found = attempt(partial(asked, spark=spark))
    assert shown(found) == shown(expected)
    return found


def compare_with_spark(monkeypatch, spark):
    def on_both(function):
        def asked(*arguments, **options):
            if "engine" not in options and "memory" not in options:
                found = attempt(partial(function, *arguments, spark=spark, **options))
                expected = attempt(partial(function, *arguments, **options))
                if not (codes_of(found) | codes_of(expected)) & {"engine", "limit"}:
                    assert shown(found) == shown(expected)
            return function(*arguments, **options)

        return asked

    for name in "infer", "query", "check":
        monkeypatch.setattr(rifxml, name, on_both(getattr(rifxml, name)))
