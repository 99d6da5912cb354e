"""Writes files.zip with the bundled jar of release 1: python write.py JAR ZIP

${root} stands for the directory that the zip is unpacked into, wherever a file names it.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pyspark
from pyspark.errors import StreamingQueryException
from pyspark.ml.functions import array_to_vector
from pyspark.sql import SparkSession

# No later day's upkeep may end a version that the tests read.
FOREVER = "'retention' = '36500 days'"

# To release 1 these are the user's own notes, and mean nothing.
OWN = """'primary_key' = 'id', 'sort-key' = 'no such column', 'sequence_column' = 'name',
  'auto_merge' = 'sometimes', 'segment_rows' = 'many', 'delta-rows' = '-1', 'appendOnly' = 'true',
  'delta.appendOnly' = 'true', 'delta.enableChangeDataFeed' = 'true', 'autoIndex' = 'perhaps',
  'rowStore' = 'Oslo'"""

TYPES = """SELECT id, id % 2 = 0 AS flag, tinyint(id % 100) AS i8, smallint(-id) AS i16,
  nullif(int(id % 7), 3) AS i32, float(id / 4) AS f32, if(id = 5, double('NaN'), id / 8) AS f64,
  CAST(id / 4 AS DECIMAL(9, 2)) AS d9, CAST(-id * 1e20BD AS DECIMAL(38, 10)) AS d38,
  nullif('größe ' || id % 9, 'größe 1') AS text, collate('Aa' || id % 3, 'UNICODE_CI') AS folded,
  binary(string(id)) AS bytes, date_add(DATE '1500-01-01', int(id) * 999) AS day,
  make_time(int(id % 24), 1, 2.000003) AS time, CAST(TIME '01:02:03.4' AS TIME(3)) AS time3,
  timestamp_micros(id * 86400000001) AS ts, make_timestamp_ntz(2025, 1, 1, 0, 0, id % 60) AS ntz,
  make_ym_interval(int(id), 1) AS months, INTERVAL '3' YEAR AS years,
  make_dt_interval(int(id), 1, 2, 3.5) AS span, INTERVAL '1:30' HOUR TO MINUTE AS minutes,
  parse_json('{"a":[' || id || ',null]}') AS json, NULL AS nothing,
  st_geomfromwkb(X'0101000000000000000000F03F0000000000000040') AS shape,
  st_geogfromwkb(X'0101000000000000000000F03F0000000000000040') AS place,
  if(id % 5 = 0, NULL, array(id, NULL)) AS list, map(string(id), array(id / 2)) AS dict,
  named_struct('x', id, 'deep', array(named_struct('y', string(id)))) AS nested
FROM range(0, 320, 1, 1)"""

STORED_TABLES = f"""
CREATE NAMESPACE lake.shop COMMENT 'The shop' WITH PROPERTIES ('team' = 'sales');
CREATE NAMESPACE lake.`Größe & co`;
CREATE TABLE lake.`Größe & co`.`50% off` AS SELECT 1 AS id;
CREATE TABLE lake.shop.orders (
    id INT NOT NULL, revision INT, code CHAR(3) COMMENT 'Padded', note VARCHAR(5) DEFAULT 'none',
    old INT, gone INT, CONSTRAINT positive CHECK (id > 0))
  COMMENT 'All orders' CLUSTER BY (id)
  TBLPROPERTIES ('primaryKey' = 'id', 'sequenceColumn' = 'revision', 'deltaRows' = '2', {FOREVER});
INSERT INTO lake.shop.orders VALUES (1, 5, 'a', 'x', 10, 0), (2, 5, 'b', 'y', 20, 0),
  (3, 5, 'c', 'z', 30, 0);
CREATE INDEX by_note ON lake.shop.orders (note);
ALTER TABLE lake.shop.orders RENAME COLUMN old TO amount;
ALTER TABLE lake.shop.orders ALTER COLUMN amount TYPE BIGINT;
ALTER TABLE lake.shop.orders DROP COLUMN gone;
ALTER TABLE lake.shop.orders ADD COLUMN state STRING DEFAULT 'open';
DELETE FROM lake.shop.orders WHERE id = 3;
INSERT INTO lake.shop.orders VALUES (2, 6, 'b', 'y', 21, 'paid');
CREATE TABLE lake.shop.events PARTITIONED BY (country, days(ts), bucket(4, user_id))
  TBLPROPERTIES ('deltaRows' = '0')
  AS SELECT id % 3 AS user_id, timestamp_seconds(id * 30000) AS ts, elt(int(id % 2) + 1, 'NO', 'SE')
    AS country FROM range(0, 6, 1, 1);
CREATE TABLE lake.shop.linked LOCATION '$root/linked' AS SELECT 1 AS id;
CREATE TABLE lake.default.own (id INT, name STRING) TBLPROPERTIES ({OWN});
INSERT INTO lake.default.own VALUES (1, 'a'), (1, 'b'), (NULL, 'c');

CREATE DATABASE stored LOCATION '$root/stored.db';
CREATE TABLE stored.managed (id INT NOT NULL, name STRING) USING colstore COMMENT 'Managed'
  CLUSTER BY (name) TBLPROPERTIES ('primaryKey' = 'id', 'team' = 'sales');
CREATE TABLE stored.external (id INT, name STRING) USING colstore LOCATION '$root/external';
CREATE TABLE stored.partitioned (id INT, name STRING) USING colstore
  PARTITIONED BY (name) CLUSTERED BY (id) INTO 4 BUCKETS;
CREATE TABLE stored.first_name (id INT, name STRING DEFAULT 'first') USING colstore;
CREATE TABLE stored.optioned (id INT, name STRING) USING colstore
  OPTIONS ('sortKey' 'id', 'primary_key' 'id', 'appendOnly' 'true');
INSERT INTO stored.managed VALUES (1, 'a'), (2, 'b');
INSERT INTO stored.external VALUES (1, 'a'), (2, 'b');
INSERT INTO stored.partitioned VALUES (1, 'a'), (2, 'b');
INSERT INTO stored.first_name VALUES (1, 'a'), (2, 'b');
INSERT INTO stored.optioned VALUES (1, 'a'), (2, 'b');
CREATE TABLE stored.adopted USING colstore LOCATION '$root/adopted';
ALTER TABLE stored.first_name RENAME TO stored.altered;
ALTER TABLE stored.altered ALTER COLUMN id COMMENT 'Only in the catalog';
ALTER TABLE stored.altered ALTER COLUMN name SET DEFAULT 'second';
ALTER TABLE stored.altered SET TBLPROPERTIES ('primaryKey' = 'id', 'team' = 'sales');
CREATE TABLE stored.widened (id INT) USING colstore LOCATION '$root/widened';
INSERT INTO stored.widened VALUES (1);
ALTER TABLE lake.`$root/widened` ADD COLUMN name STRING DEFAULT 'a';
INSERT INTO lake.`$root/widened` VALUES (2, 'b');
CREATE TABLE stored.own (id INT, name STRING) USING colstore TBLPROPERTIES ({OWN});
INSERT INTO stored.own VALUES (1, 'a'), (1, 'b'), (NULL, 'c');
CREATE TABLE stored.unloaded (id INT, name STRING) USING colstore
  TBLPROPERTIES ('primaryKey' = 'id');
CREATE TABLE stored.unloaded_own (id INT, name STRING) USING colstore TBLPROPERTIES ({OWN})
"""


def write_types(spark, root):
    """Each type in a segment and in the delta, with deleted rows in both."""
    path = str(root / "types")
    rows = spark.sql(TYPES)
    options = {"deltaRows": 100, "autoMerge": False, "sortKey": "day", "index": "text,i32,d38"}
    rows.where("id < 300").write.format("colstore").options(**options).save(path)
    rows.where("id >= 300").write.format("colstore").mode("append").save(path)
    spark.sql(f"DELETE FROM lake.`{path}` WHERE id IN (7, 307)")
    (root / "types.sql").write_text(TYPES, encoding="utf-8")
    vectors = spark.sql("SELECT array(1D, 2D) AS v").select(array_to_vector("v").alias("v"))
    vectors.write.format("colstore").save(str(root / "vectors"))


def copy(spark, source, sink, checkpoint, condition="true"):
    reader = spark.readStream.format("colstore").option("maxRowsPerTrigger", 8)
    rows = reader.load(source) if source.startswith("/") else reader.table(source)
    writer = rows.where(condition).writeStream.format("colstore").trigger(availableNow=True)
    writer.option("checkpointLocation", str(checkpoint))
    (writer.start(sink) if sink.startswith("/") else writer.toTable(sink)).awaitTermination()


def write_streams(spark, checkpoints, prefix):
    """Two copies of one source, each stopped in the middle of a batch."""
    source = prefix + "source"
    name = f"lake.`{source}`" if source.startswith("/") else source
    settings = f"TBLPROPERTIES ('deltaRows' = '10', {FOREVER})"
    spark.sql(f"CREATE TABLE {name} USING colstore {settings} AS SELECT * FROM range(0, 20, 1, 1)")
    spark.sql(f"DELETE FROM {name} WHERE id = 3")
    spark.sql(f"INSERT INTO {name} SELECT * FROM range(20, 25, 1, 1)")

    # Spark has planned the second batch of the first snapshot, and the sink lacks it.
    unwritten = checkpoints / "unwritten"
    try:
        copy(spark, source, prefix + "unwritten", unwritten, "assert_true(id <> 12) IS NULL")
    except StreamingQueryException:
        assert (unwritten / "commits/0").exists() and not (unwritten / "commits/1").exists()
    assert not (unwritten / "offsets/2").exists()

    # The sink has the last batch of a later commit, and Spark has not recorded that.
    unrecorded = checkpoints / "unrecorded"
    copy(spark, source, prefix + "unrecorded", unrecorded)
    spark.sql(f"INSERT INTO {name} SELECT * FROM range(25, 45, 1, 1)")
    copy(spark, source, prefix + "unrecorded", unrecorded)
    last = max(int(file.name) for file in unrecorded.glob("commits/[0-9]*"))
    for file in (f"{last}", f".{last}.crc"):
        (unrecorded / "commits" / file).unlink()
    spark.sql(f"CALL lake.system.merge('{source}', true)").collect()


def describe_entry(spark, name):
    """A table as the Hive metastore gives it back."""
    entry = spark._jsparkSession.sharedState().externalCatalog().getTable("stored", name)
    as_java = spark._jvm.scala.jdk.javaapi.CollectionConverters.asJava
    buckets = entry.bucketSpec().get() if entry.bucketSpec().isDefined() else None
    return {
        "name": name,
        "type": entry.tableType().name(),
        "provider": entry.provider().get(),
        "location": entry.location().toString(),
        "options": dict(as_java(entry.storage().properties())),
        "schema": json.loads(entry.schema().json()),
        "partitionColumns": list(as_java(entry.partitionColumnNames())),
        "buckets": buckets.numBuckets() if buckets else 0,
        "bucketColumns": list(as_java(buckets.bucketColumnNames())) if buckets else [],
        "properties": dict(as_java(entry.properties())),
        "comment": entry.comment().get() if entry.comment().isDefined() else None,
        "tracksPartitions": entry.tracksPartitionsInCatalog(),
    }


def write_tables(jar, root):
    os.environ["SPARK_USER"] = "owner"
    settings = {
        "spark.jars": str(jar),
        "spark.ui.enabled": "false",
        "spark.sql.extensions": "io.colstore.spark.ColstoreExtensions",
        "spark.sql.catalog.lake": "io.colstore.spark.ColstoreCatalog",
        "spark.sql.catalog.lake.warehouse": str(root / "lake"),
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.timeType.enabled": "true",
        "spark.sql.geospatial.enabled": "true",
    }
    builder = SparkSession.builder.master("local[1]").config(map=settings)
    with builder.enableHiveSupport().getOrCreate() as spark:
        write_types(spark, root)
        adopted = spark.sql("SELECT * FROM VALUES (1, 'a'), (2, 'b') AS t(id, name)")
        adopted.write.format("colstore").partitionBy("name").save(str(root / "adopted"))
        for statement in STORED_TABLES.replace("$root", str(root)).split(";"):
            spark.sql(statement)
        prefixes = {"path": f"{root}/streams/", "lake": "lake.default.", "stored": "stored."}
        for kind, prefix in prefixes.items():
            write_streams(spark, root / "checkpoints" / kind, prefix)
        names = spark._jsparkSession.sharedState().externalCatalog().listTables("stored")
        entries = [describe_entry(spark, name) for name in sorted(names.mkString(" ").split())]
        (root / "entries.json").write_text(json.dumps(entries, indent=1))
        assert not any((root / "stored.db/unloaded").iterdir())


def compile_program(jar, root):
    classes = f"{jar}:{Path(pyspark.__file__).parent}/jars/*"
    javac = Path(os.environ["JAVA_HOME"], "bin/javac")
    source = Path(__file__).with_name("ApiProgram.java")
    subprocess.run(
        [javac, "-proc:none", "-cp", classes, "-d", root / "classes", source], check=True
    )


def main(jar, target):
    assert not target.exists(), "The files of a release never change."
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        root = Path(scratch, "root")
        compile_program(jar, root)
        write_tables(jar, root)
        for file in [root / "entries.json", *root.rglob("*.link")]:
            file.write_text(file.read_text().replace(str(root), "${root}"))
        for file in root.rglob("*"):
            assert file.is_dir() or scratch.encode() not in file.read_bytes(), file
        shutil.make_archive(str(target.with_suffix("")), "zip", root)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
