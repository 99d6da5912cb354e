-- case: WITH SCHEMA EVOLUTION adds and widens, and casts the rest (colstore only)
CREATE TABLE grows (id INT, size INT) USING colstore;
INSERT INTO grows VALUES (1, 1);
MERGE WITH SCHEMA EVOLUTION INTO grows USING (SELECT * FROM VALUES (2Y, 3000000000, 'red') AS s(id, size, colour)) s
  ON grows.id = s.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *;
SELECT *, typeof(id) FROM grows;
--> 1 | 1 | NULL | int
--> 2 | 3000000000 | red | int

-- case: a merge rewrites old rows in the columns that they now have (colstore only)
CREATE TABLE t (a INT, b STRING, c FLOAT) USING colstore;
INSERT INTO t VALUES (1, 'one', 0.5);
ALTER TABLE t RENAME COLUMN b TO d;
ALTER TABLE t ALTER COLUMN c FIRST;
ALTER TABLE t ALTER COLUMN c TYPE DOUBLE;
ALTER TABLE t ALTER COLUMN a TYPE DECIMAL(30,2);
ALTER TABLE t ADD COLUMN b STRING AFTER c;
INSERT INTO t VALUES (1e300, 'new', 1e20, 'two');
CALL colstore.system.merge('t', true);
SELECT * FROM t;
--> 0.5 | NULL | 1.00 | one
--> 1.0E300 | new | 100000000000000000000.00 | two

-- case: new columns are committed with their rows, or not at all (colstore only)
CREATE TABLE t (k INT, s STRUCT<a: INT>) USING colstore;
INSERT INTO t VALUES (1, named_struct('a', 1)), (2, NULL);
MERGE WITH SCHEMA EVOLUTION INTO t USING (SELECT k, s, if(k = 2, raise_error('halt'), 'x') AS lost FROM t) s
  ON t.k = s.k WHEN MATCHED THEN UPDATE SET *;
--> error: halt
WITH s AS (SELECT k * 2L AS k, named_struct('a', k, 'b', true) AS s, k AS was FROM t)
MERGE WITH SCHEMA EVOLUTION INTO t AS x USING s ON x.k = s.k WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *;
SELECT *, typeof(k) FROM t;
--> 1 | {1, null} | NULL | bigint
--> 2 | {1, true} | 1 | bigint
--> 4 | {2, true} | 2 | bigint
SELECT operation FROM t.history ORDER BY version;
--> CREATE
--> APPEND
--> MERGE

-- case: a replaced table keeps its versions, also for a view (colstore only)
CREATE TABLE t USING colstore AS SELECT id AS k FROM range(2);
CREATE OR REPLACE TABLE t USING colstore AS SELECT 'x' AS s;
CREATE OR REPLACE TEMPORARY VIEW first AS SELECT k FROM t VERSION AS OF 0;
SELECT * FROM first, t;
--> 0 | x
--> 1 | x
SELECT history.version FROM tests.t.history;
--> 0
--> 1
SELECT * FROM t VERSION AS OF 7;
--> error: 7

-- case: procedures take a table with CHAR columns (colstore only)
CREATE TABLE t (code CHAR(3), n INT) USING colstore;
INSERT INTO t VALUES ('a', 1);
CALL colstore.system.merge('t', true);
CALL colstore.system.estimate('t', 'n = 1');
--> 1 | 1
CALL colstore.system.verify('t');
--> (no rows)
CREATE OR REPLACE TEMPORARY VIEW part AS SELECT code FROM t;
CALL colstore.system.verify('part');
--> error: not a colstore table
