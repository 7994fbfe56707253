"""Find or start the SparkSession that a question runs in."""

import os
import shutil
import signal
import sys
from contextlib import suppress
from typing import Any

from ...diagnostics import Diagnostic, UsageError, clip, usage_error

_LOOPBACK = "127.0.0.1"
# For a cluster that is only this machine. Each yields to Spark's own configuration.
_ON_ONE_MACHINE = {
    "spark.driver.host": _LOOPBACK,
    "spark.driver.bindAddress": _LOOPBACK,
    "spark.ui.enabled": "false",
    # A failure reaches the user as an error of ours.
    "spark.log.level": "FATAL",
}
_NEEDS_JAVA = "install Java 17 or later, such as Debian's default-jre-headless, or set JAVA_HOME"

_started: list[Any] = []


def session_for(wanted: Any) -> Any:
    """`wanted` is a SparkSession, a master's URL, or None for Spark's own configuration."""
    try:
        from pyspark.sql import SparkSession
    except ImportError:
        hint = "install it with: pip install 'rifxml[spark]'"
        raise _missing("Spark needs pyspark, which is not installed", hint) from None
    if not isinstance(wanted, SparkSession | str | None):
        raise TypeError(f"spark is a SparkSession or a master's URL, not {type(wanted).__name__}")
    session = wanted if isinstance(wanted, SparkSession) else SparkSession._instantiatedSession
    if session is None and "SPARK_REMOTE" not in os.environ:
        return _start(wanted)
    if not hasattr(session, "_jsc"):
        raise usage_error("Spark Connect is not supported", "use spark-submit, or a master's URL")
    if session.sparkContext._jsc is None:
        raise usage_error("this SparkSession has been stopped")
    if isinstance(wanted, str) and wanted != (master := session.sparkContext.master):
        message = f"this process has a SparkSession on {master}, and cannot have one on {wanted}"
        raise usage_error(message, "pass that session, or stop it first")
    return session


def is_one_machine(master: str) -> bool:
    return master.startswith("local")


def _start(master: str | None) -> Any:
    from py4j.protocol import Py4JError
    from pyspark import SparkConf, SparkContext
    from pyspark.errors import PySparkException
    from pyspark.sql import SparkSession

    _require_java()
    if master is not None and is_one_machine(master):
        os.environ.setdefault("SPARK_LOCAL_IP", _LOOPBACK)
    try:
        # Only Java can read spark-defaults.conf and the options of spark-submit.
        SparkContext._ensure_initialized()
    except PySparkException:
        raise _missing("Java has failed to start Spark", _NEEDS_JAVA) from None
    configuration = SparkConf()
    master = master or configuration.get("spark.master", "local[*]")
    configuration.setMaster(master).set("spark.ui.showConsoleProgress", "false")
    if configuration.get("spark.app.name", "pyspark-shell") == "pyspark-shell":
        configuration.setAppName("rifxml")
    if is_one_machine(master):
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        for name, value in _ON_ONE_MACHINE.items():
            configuration.setIfMissing(name, value)
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        _started.append(SparkSession.builder.config(conf=configuration).getOrCreate())
        # pyspark's own handler would talk to Java in the midst of the exchange that it interrupts.
        with suppress(ValueError, TypeError):
            signal.signal(signal.SIGINT, on_ctrl_c)
    except (Py4JError, PySparkException) as error:
        raise usage_error(f"Spark cannot start on {clip(master)}: {cause_of(error)}") from None
    return _started[-1]


def _require_java() -> None:
    is_submitted, home = "PYSPARK_GATEWAY_PORT" in os.environ, os.environ.get("JAVA_HOME")
    if not (is_submitted or shutil.which("java", path=home and os.path.join(home, "bin"))):
        where = f"is not in JAVA_HOME, {home}" if home else "is not installed"
        raise _missing(f"Spark needs Java, which {where}", _NEEDS_JAVA)


def _missing(message: str, hint: str) -> UsageError:
    return UsageError([Diagnostic("engine", "error", message, hint=hint)])


def cause_of(error: Exception) -> str:
    """The line that tells the most, among the stack traces of Java and of a Python worker."""
    lines = str(error).split("\nDriver stacktrace")[0].splitlines()
    said = [each for each in lines if each.strip() and not each[0].isspace()] or [repr(error)]
    # A statement that Spark rejects is followed by its plan.
    line = said[0] if type(error).__name__ in ("AnalysisException", "ParseException") else said[-1]
    return clip(line.removeprefix(": ").removeprefix("Caused by: "), 400)


def stop_own_sessions() -> None:
    """Stop those that were started here, so that Spark removes its own temporary files."""
    while _started:
        with suppress(Exception):
            _started.pop().stop()
