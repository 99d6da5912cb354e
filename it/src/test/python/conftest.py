import os

import pytest
from pyspark.sql import SparkSession

from checkout import BUNDLE, ENVIRONMENT, LOCAL, ROOT, run


def pytest_configure():
    if not BUNDLE.exists():
        raise pytest.UsageError("Build the jar first: bin/build package -DskipTests")
    os.environ.update(ENVIRONMENT)


@pytest.fixture(scope="session")
def delta_jars(tmp_path_factory):
    """Delta Lake's jars as --jars takes them."""
    listing = tmp_path_factory.mktemp("delta") / "jars"
    run(
        ROOT / "bin/build",
        "--quiet",
        "--file=it/src/test/resources/delta.xml",
        "-Dmdep.pathSeparator=,",
        "-DincludeGroupIds=io.delta,io.unitycatalog",
        f"-Dmdep.outputFile={listing}",
        "dependency:build-classpath",
    )
    return listing.read_text()


@pytest.fixture
def start_spark(tmp_path, delta_jars):
    """Starts a Spark application that ends with the test. All share one JVM, and so its jars."""
    started = []

    def start(settings):
        own = {
            "spark.jars": f"{BUNDLE},{delta_jars}",
            # The JVM keeps the first application's settings as its defaults.
            "spark.sql.catalog.spark_catalog": "builtin",
            "spark.sql.catalogImplementation": "in-memory",
            "spark.sql.warehouse.dir": str(tmp_path / "warehouse"),
        }
        started.append(SparkSession.Builder().config(map=LOCAL | own | settings).getOrCreate())
        return started[-1]

    yield start
    for spark in started:
        spark.stop()
