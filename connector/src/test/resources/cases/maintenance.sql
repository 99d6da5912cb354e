-- case: an index covers the segments that exist when its statement returns (colstore only)
CREATE TABLE hits (id BIGINT, page STRING) USING colstore TBLPROPERTIES ('segmentRows' = '50', 'deltaRows' = '5', 'autoMerge' = 'false');
INSERT INTO hits SELECT id, 'p' || id % 40 FROM range(200);
INSERT INTO hits VALUES (900, 'p3');
CREATE INDEX pages ON hits (PAGE);
CREATE INDEX IF NOT EXISTS pages ON hits (id);
CREATE INDEX Pages ON hits (id);
--> error: INDEX_ALREADY_EXISTS
CREATE INDEX two ON hits (id, page);
--> error: one top-level column
SELECT name, bool_and(index_bytes > 0), min(min), sum(nulls), count(encoding) = count(*) FROM hits.columns GROUP BY name;
--> id | false | 0 | 0 | true
--> page | true | p0 | 0 | true
SELECT sum(id) FROM hits WHERE page = 'p3';
--> 1315
DROP INDEX pages ON hits;
DROP INDEX pages ON hits;
--> error: INDEX_NOT_FOUND
SHOW TBLPROPERTIES hits;
--> autoMerge | false
--> deltaRows | 5
--> segmentRows | 50

-- case: a full merge sorts by the new key and drops deleted rows (colstore only)
CREATE TABLE spots (x BIGINT, y BIGINT) USING colstore CLUSTER BY (x) TBLPROPERTIES ('segmentRows' = '20', 'deltaRows' = '3', 'autoMerge' = 'false');
INSERT INTO spots SELECT id, id * 37 % 101 FROM range(101);
INSERT INTO spots VALUES (500, 200), (501, 201);
DELETE FROM spots WHERE x IN (1, 501);
SELECT kind, sum(rows), sum(deleted_rows) FROM spots.segments GROUP BY kind;
--> delta | 2 | 1
--> main | 101 | 1
ALTER TABLE spots CLUSTER BY (Y);
CALL colstore.system.merge(table => 'spots', full => true);
SELECT max(run), sum(rows), sum(deleted_rows), max(kind), min(kind) FROM tests.spots.SEGMENTS;
--> 0 | 101 | 0 | main | main
SELECT count(*) FROM spots.columns a JOIN spots.columns b ON a.segment <> b.segment AND a.name = 'y' AND b.name = 'y' AND int(a.min) BETWEEN int(b.min) AND int(b.max);
--> 0
SELECT sum(x), sum(y) FROM spots;
--> 5549 | 5213

-- case: versions can be read and restored until a vacuum takes them (colstore only)
CREATE TABLE log (n INT) USING colstore TBLPROPERTIES ('autoMerge' = 'false', 'deltaRows' = '0');
INSERT INTO log VALUES (1), (2);
UPDATE log SET n = 5 WHERE n = 2;
UPDATE log SET n = 0 WHERE n > 100;
DELETE FROM log WHERE n > 100;
DELETE FROM log WHERE n % 100 = 99;
ALTER TABLE log ADD COLUMN m INT;
TRUNCATE TABLE log;
CALL colstore.system.restore('tests.log', 1);
--> 1 | 5 | 2
SELECT version, operation, rows_added, rows_deleted FROM log.history ORDER BY timestamp;
--> 0 | CREATE | 0 | 0
--> 1 | APPEND | 2 | 0
--> 2 | UPDATE | 1 | 1
--> 3 | ALTER | 0 | 0
--> 4 | TRUNCATE | 0 | 2
--> 5 | RESTORE | 2 | 0
CALL colstore.system.vacuum('log');
--> (no rows)
CALL colstore.system.vacuum('log', '0 hours', dry_run => true);
SELECT * FROM log VERSION AS OF 3;
--> 1 | NULL
--> 5 | NULL
CALL colstore.system.vacuum('log', '0 hours');
SELECT * FROM log VERSION AS OF 3;
--> error: no version 3
SELECT * FROM log TIMESTAMP AS OF '2001-01-01';
--> error: earliest
SELECT * FROM log TIMESTAMP AS OF '2999-01-01';
--> 1
--> 2

-- case: a bad call says what is wrong (colstore only)
CREATE TABLE t (n INT) USING colstore TBLPROPERTIES ('autoMerge' = 'false');
CREATE TEMPORARY VIEW filtered AS SELECT * FROM t WHERE n > 0;
CALL colstore.system.merge('filtered');
--> error: not a colstore table
CALL colstore.system.merge('absent');
--> error: TABLE_OR_VIEW_NOT_FOUND
CALL colstore.system.restore('t', NULL);
--> error: `version`
CALL colstore.system.vacuum('t', 'soon');
--> error: soon
CALL colstore.system.tidy('t');
--> error: merge
