-- case: inserts, overwrites and an empty table
CREATE TABLE t (n BIGINT, s STRING) USING colstore;
SELECT count(*), max(s) FROM t;
INSERT INTO t SELECT id, NULL FROM range(7);
INSERT INTO t BY NAME SELECT 'named' AS s, n + 10 AS n FROM t WHERE n < 2;
INSERT INTO t SELECT id, assert_true(id < 5, 'too far') FROM range(0, 6, 1, 3);
--> error: too far
INSERT INTO t VALUES ('text', 'x');
--> error: CANNOT_SAFELY_CAST
SELECT * FROM t ORDER BY n DESC LIMIT 3;
INSERT OVERWRITE t SELECT 1, 'x' WHERE false;
SELECT 1 FROM t;
--> (no rows)

-- case: tables are made from queries, renamed, emptied and dropped
CREATE TABLE a USING colstore AS SELECT id, string(id) AS s FROM range(3);
ALTER TABLE a RENAME TO b;
CREATE TABLE a (other DATE) USING colstore;
INSERT INTO b VALUES (NULL, NULL);
SELECT * FROM b LEFT JOIN a;
TRUNCATE TABLE b;
SELECT count(*) FROM b;
DROP TABLE b;
CREATE TABLE b USING colstore AS SELECT 'anew' AS id;
SELECT * FROM b;

-- case: defaults fill what an insert leaves out
CREATE TABLE t (k INT, n INT DEFAULT 6 * 7, s STRING DEFAULT 'none' COMMENT 'a note') USING colstore TBLPROPERTIES ('team' = 'ops');
INSERT INTO t (k) VALUES (1);
INSERT INTO t VALUES (2, DEFAULT, NULL);
ALTER TABLE t ALTER COLUMN n SET DEFAULT 5;
ALTER TABLE t ALTER COLUMN s DROP DEFAULT;
INSERT INTO t (k) VALUES (3);
SELECT * FROM t;

-- case: NOT NULL is enforced (colstore only)
CREATE TABLE t (k INT NOT NULL) USING colstore;
INSERT INTO t VALUES (1), (NULL);
--> error: NOT_NULL_ASSERT_VIOLATION
SELECT * FROM t;
--> (no rows)
