"""The jar in a Spark Connect server, with a client that has no JVM."""

import pytest
from pyspark.errors import PySparkException
from pyspark.sql.connect.session import SparkSession

from checkout import BUNDLE, EXTENSION, free_port, server, spark_submit


@pytest.fixture
def spark(tmp_path):
    port = free_port()
    command = spark_submit(
        *("--jars", BUNDLE, "--class", "org.apache.spark.sql.connect.service.SparkConnectServer"),
        settings={
            "spark.sql.extensions": EXTENSION,
            "spark.connect.grpc.binding.address": "127.0.0.1",
            "spark.connect.grpc.binding.port": port,
        },
    )
    with server(command, tmp_path, ready="Spark Connect server started"):
        client = SparkSession(f"sc://127.0.0.1:{port}")
        yield client
        client.stop()


def test_a_client_writes_changes_and_reads(spark, tmp_path):
    path = str(tmp_path / "events")
    table = f"colstore.`{path}`"
    events = spark.range(100_000).selectExpr("id", "id % 100 AS user_id")

    events.write.format("colstore").option("sortKey", "id").option("index", "user_id").save(path)
    kept = spark.read.format("colstore").load(path).where("user_id = 42")
    assert kept.count() == 1000
    assert kept.toArrow()["id"].to_pylist().count(142) == 1

    spark.sql(f"UPDATE {table} SET user_id = 42 WHERE id = 7")
    spark.sql(f"DELETE FROM {table} WHERE id >= 1000")
    assert kept.count() == 11
    assert spark.read.format("colstore").option("versionAsOf", 0).load(path).count() == 100_000
    assert spark.sql(f"SELECT max(version) FROM {table}.history").first()[0] >= 2

    spark.createDataFrame([(42, "Ada")], "user_id long, name string").writeTo(
        "colstore.default.users"
    ).create()
    spark.sql("CALL colstore.system.merge(table => 'default.users', full => true)")
    join = (
        f"SELECT name, count(*) FROM {table} JOIN colstore.default.users USING (user_id) GROUP BY 1"
    )
    assert spark.sql(join).collect() == [("Ada", 11)]
    assert "ColstoreScan" in spark.sql("EXPLAIN " + join).first().plan

    days = spark.sql("SELECT * FROM VALUES ('mon', 1), ('tue', 2) AS days(day, k)")
    days.write.format("colstore").partitionBy("day").saveAsTable("days")
    spark.table("days").selectExpr("day", "k * 10 AS k").write.format("colstore").saveAsTable(
        "days", mode="overwrite"
    )
    tuesday = days.where("day = 'tue'").write.option("partitionOverwriteMode", "dynamic")
    tuesday.insertInto("days", overwrite=True)
    assert sorted(spark.table("days").collect()) == [("mon", 10), ("tue", 2)]

    with pytest.raises(PySparkException, match="no_such_column"):
        events.write.format("colstore").option("sortKey", "no_such_column").save(path + "2")
