"""Spark's default catalog in a Hive metastore, and beneath Delta Lake's catalog."""

import pytest

from checkout import DELTA_EXTENSION, EXTENSION, delta_settings

HIVE = {
    "spark.sql.extensions": EXTENSION,
    "spark.sql.catalogImplementation": "hive",
    "spark.hadoop.javax.jdo.option.ConnectionURL": "jdbc:derby:memory:metastore;create=true",
}


@pytest.mark.parametrize(
    "settings", [HIVE, delta_settings(DELTA_EXTENSION, EXTENSION)], ids=["hive", "delta"]
)
def test_a_table_does_all_that_one_in_a_colstore_catalog_does(start_spark, settings):
    spark = start_spark(settings)

    def rows(query):
        return sorted(tuple(row) for row in spark.sql(query).collect())

    def overwrite(query):
        return spark.sql(query).write.format("colstore").mode("overwrite")

    spark.sql(
        "CREATE TABLE t (day STRING, k INT, tag CHAR(2)) USING colstore PARTITIONED BY (day)"
        " COMMENT 'visits' TBLPROPERTIES ('index' = 'k')"
    )
    spark.sql("INSERT INTO t VALUES ('mon', 1, 'a'), ('tue', 2, 'b')")
    assert spark.table("t").columns == ["day", "k", "tag"]
    assert ("Comment", "visits", "") in map(tuple, spark.sql("DESCRIBE EXTENDED t").collect())

    dynamic = overwrite("SELECT day, k + 1 AS k, tag FROM t WHERE day = 'tue'")
    dynamic.option("partitionOverwriteMode", "dynamic").saveAsTable("t")
    with pytest.raises(Exception, match="halt"):
        overwrite("SELECT day, int(raise_error('halt')) AS k, tag FROM t").saveAsTable("t")
    assert rows("SELECT day, k FROM t") == [("mon", 1), ("tue", 3)]
    assert rows("SELECT k FROM t VERSION AS OF 1") == [(1,), (2,)]
    assert rows("SELECT count(*) FROM t.history") == [(3,)]

    with pytest.raises(Exception, match="k < 3"):
        spark.sql("ALTER TABLE t ADD CONSTRAINT small CHECK (k < 3)")
    spark.sql("ALTER TABLE t ADD CONSTRAINT small CHECK (k < 9)")
    with pytest.raises(Exception, match="small"):
        spark.sql("INSERT WITH SCHEMA EVOLUTION INTO t BY NAME SELECT 9 AS k, 1 AS extra")
    assert spark.table("t").columns == ["day", "k", "tag"]
    spark.sql("ALTER TABLE t DROP CONSTRAINT small")
    spark.sql(
        "MERGE WITH SCHEMA EVOLUTION INTO t USING (SELECT *, k * 10 AS extra FROM t) s"
        " ON t.k = s.k WHEN MATCHED THEN UPDATE SET *"
    )
    spark.sql("ALTER TABLE t RENAME COLUMN extra TO tens")
    spark.sql("CALL colstore.system.merge(table => 't', full => true)")
    assert rows("SELECT k, tens FROM t") == [(1, 10), (3, 30)]
    assert ("index", "k") in rows("SHOW TBLPROPERTIES t")

    spark.sql("INSERT WITH SCHEMA EVOLUTION INTO t BY NAME SELECT 5 AS k, 'new' AS note")
    assert rows("SELECT k, note FROM t") == [(1, None), (3, None), (5, "new")]

    replace = "CREATE OR REPLACE TABLE t USING {} AS SELECT k + 1 AS k FROM t"
    spark.sql(replace.format("colstore"))
    if settings is HIVE:
        # Spark's own catalog replaces nothing with a Parquet table.
        with pytest.raises(Exception, match="REPLACE TABLE AS SELECT"):
            spark.sql(replace.format("parquet"))
    assert rows("SELECT * FROM t") == [(2,), (4,), (6,)]
    spark.sql("DROP TABLE t")
    assert rows("SHOW TABLES") == []


def test_beneath_delta_the_jar_alone_names_the_setting(start_spark, tmp_path):
    spark = start_spark(delta_settings(DELTA_EXTENSION))
    path = str(tmp_path / "t")
    spark.range(3).write.format("colstore").save(path)
    spark.sql(f"CREATE TABLE t USING colstore LOCATION '{path}'")

    for statement in ["SELECT * FROM t", "INSERT OVERWRITE t VALUES (7)", "DELETE FROM t"]:
        with pytest.raises(Exception, match=r"spark\.sql\.extensions"):
            spark.sql(statement).collect()
    assert spark.read.format("colstore").load(path).count() == 3
