-- case: a table is replaced in one step (colstore only)
CREATE TABLE t (k INT) USING colstore;
INSERT INTO t VALUES (1), (2);
CREATE OR REPLACE TABLE t USING colstore AS SELECT if(k = 2, raise_error('halt'), k) AS k FROM t;
--> error: halt
REPLACE TABLE t (k INT) USING colstore TBLPROPERTIES ('sortKey' = 'typo');
--> error: typo
CREATE OR REPLACE TABLE t USING colstore AS SELECT -k AS minus FROM t WHERE k > 1;
SELECT minus FROM t;
--> -2
REPLACE TABLE t (s STRING, CONSTRAINT short CHECK (length(s) < 2)) USING colstore;
INSERT INTO t VALUES ('long');
--> error: short
REPLACE TABLE absent (k INT) USING colstore;
--> error: absent

-- case: a creation that fails leaves the name free (colstore only)
CREATE TABLE t USING colstore AS SELECT if(id = 5, raise_error('halt'), id) AS k FROM range(9);
--> error: halt
CREATE TABLE t USING colstore AS SELECT 1 AS k;
CREATE TABLE IF NOT EXISTS t USING colstore AS SELECT 2 AS k;
CREATE TABLE t (k INT) USING colstore;
--> error: already exists
SELECT * FROM t;
--> 1

-- case: partition columns stand anywhere, and may be widened or be days (colstore only)
CREATE TABLE t (p INT, ts TIMESTAMP, k INT) USING colstore PARTITIONED BY (p, days(ts), bucket(2, k));
INSERT INTO t VALUES (7, timestamp'2026-01-01 10:00', 1);
ALTER TABLE t ALTER COLUMN p TYPE BIGINT;
INSERT INTO t VALUES (5000000000, timestamp'2026-01-02 10:00', 2);
SELECT a.p, b.k FROM t a JOIN t b USING (p, ts, k);
--> 7 | 1
--> 5000000000 | 2
SELECT p, k, max(ts) FROM (SELECT * FROM t DISTRIBUTE BY rand()) GROUP BY p, k;
--> 7 | 1 | 2026-01-01 10:00:00
--> 5000000000 | 2 | 2026-01-02 10:00:00

-- case: a property that is set later takes effect (colstore only)
CREATE TABLE t (k INT, v INT) USING colstore COMMENT 'first';
ALTER TABLE t SET TBLPROPERTIES ('primary-key' = 'k', 'team' = 'ads');
COMMENT ON TABLE t IS 'second';
INSERT INTO t VALUES (1, 1);
INSERT INTO t VALUES (1, 2);
ALTER TABLE t RENAME TO tests.u;
ALTER TABLE u UNSET TBLPROPERTIES ('team');
SELECT * FROM u;
--> 1 | 2
SHOW TBLPROPERTIES u;
--> primaryKey | k

-- case: the source of a MERGE need not be deterministic (colstore only)
CREATE TABLE t (k BIGINT, tag STRING) USING colstore;
INSERT INTO t VALUES (1, 'old'), (2, 'old');
MERGE INTO t USING (SELECT id AS k, uuid() AS tag FROM range(2, 4) WHERE rand() < 2) s ON t.k = s.k
  WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *;
SELECT k, length(tag) FROM t;
--> 1 | 3
--> 2 | 36
--> 3 | 36
SET spark.sql.optimizer.runtime.rowLevelOperationGroupFilter.enabled;
--> spark.sql.optimizer.runtime.rowLevelOperationGroupFilter.enabled | true
