"""What the build under test has left on disk, and the programs that the tests start."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import pyspark

ROOT = Path(__file__).resolve().parents[4]
VERSION = ElementTree.parse(ROOT / "pom.xml").findtext("{*}version")
BUNDLE = ROOT / f"connector/target/colstore-spark_2.13-{VERSION}-bundle.jar"
SPARK_HOME = Path(pyspark.__file__).parent
EXTENSION = "io.colstore.spark.ColstoreExtensions"
DELTA_EXTENSION = "io.delta.sql.DeltaSparkSessionExtension"

#: Short runs end sooner without the optimizing compiler.
QUICK_JVM = "-XX:TieredStopAtLevel=1"
LOCAL = {
    "spark.master": "local[2]",
    "spark.driver.extraJavaOptions": f"{QUICK_JVM} -Dderby.stream.error.file={os.devnull}",
    "spark.sql.shuffle.partitions": "2",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}


def run(*command, cwd=ROOT, **environment):
    """The output of a program that must succeed."""
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


JDK = Path(run(ROOT / "bin/find-jdk").strip())
ENVIRONMENT = {
    "JAVA_HOME": str(JDK),
    "PYSPARK_PYTHON": sys.executable,
    "SPARK_HOME": str(SPARK_HOME),
    "SPARK_LOCAL_IP": "127.0.0.1",
}


def spark_submit(*arguments, settings=None):
    """The command line of a job on two local cores."""
    flags = [f"--conf={name}={value}" for name, value in (LOCAL | (settings or {})).items()]
    return [SPARK_HOME / "bin/spark-submit", *flags, *arguments]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@contextmanager
def server(command, folder, ready):
    """Runs a server in the folder, from when its log has the words that say it is ready."""
    log = folder / "server.log"
    with log.open("w") as out, subprocess.Popen(command, cwd=folder, stdout=out, stderr=out) as own:
        try:
            deadline = time.monotonic() + 900
            while ready not in log.read_text():
                assert own.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            yield
        finally:
            own.terminate()


def delta_settings(*extensions):
    return {
        "spark.sql.extensions": ",".join(extensions),
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.databricks.delta.snapshotPartitions": "1",
    }
