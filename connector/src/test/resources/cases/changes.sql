-- case: a DELETE takes only the rows for which its condition is true (colstore only)
CREATE TABLE stock (item STRING, qty INT) USING colstore;
INSERT INTO stock VALUES ('nut', 0), ('bolt', NULL), ('cog', 7), ('cog', 7), ('pin', 12);
DELETE FROM stock WHERE NOT (qty > 0);
DELETE FROM stock WHERE qty NOT IN (7, NULL) OR false;
DELETE FROM stock WHERE length(item) + qty = 15;
SELECT * FROM stock;
--> bolt | NULL
--> cog | 7
--> cog | 7
DELETE FROM stock;
SELECT count(*) FROM stock;
--> 0

-- case: assignments see the row as it was, and subqueries the table as it was (colstore only)
CREATE TABLE pairs (lo INT, hi INT, tag STRUCT<n: INT, s: STRING>) USING colstore;
INSERT INTO pairs VALUES (5, 2, (1, 'p')), (1, 4, NULL), (9, 3, (3, 'q'));
UPDATE pairs SET lo = hi, hi = lo, tag.n = lo WHERE lo > hi;
UPDATE pairs SET hi = (SELECT sum(hi) FROM pairs) WHERE lo IN (SELECT min(lo) FROM pairs);
DELETE FROM pairs p WHERE NOT EXISTS (SELECT 1 FROM pairs o WHERE o.lo > p.lo);
SELECT * FROM pairs;
--> 1 | 18 | NULL
--> 2 | 5 | {5, p}

-- case: each kind of MERGE clause takes its own rows (colstore only)
CREATE TABLE seats (seat INT, guest STRING) USING colstore;
INSERT INTO seats VALUES (1, 'a'), (2, 'b'), (3, 'c'), (4, 'd'), (5, 'e');
MERGE INTO seats USING (SELECT * FROM VALUES (1, '-'), (2, 'x'), (6, 'y'), (7, '-') AS plan(seat, guest)) plan
  ON seats.seat = plan.seat
  WHEN MATCHED AND plan.guest = '-' THEN DELETE
  WHEN MATCHED THEN UPDATE SET *
  WHEN NOT MATCHED AND plan.guest <> '-' THEN INSERT *
  WHEN NOT MATCHED BY SOURCE AND seat = 4 THEN UPDATE SET guest = upper(guest)
  WHEN NOT MATCHED BY SOURCE AND seat = 5 THEN DELETE;
MERGE INTO seats USING (SELECT * FROM VALUES (3), (8) AS plan(n)) plan ON seat = n WHEN NOT MATCHED THEN INSERT (seat) VALUES (n);
MERGE INTO seats USING (SELECT * FROM VALUES (2), (2) AS plan(n)) plan ON seat = n WHEN MATCHED THEN UPDATE SET guest = '?';
--> error: MERGE_CARDINALITY_VIOLATION
SELECT * FROM seats;
--> 2 | x
--> 3 | c
--> 4 | D
--> 6 | y
--> 8 | NULL

-- case: columns may have the names of the metadata columns (colstore only)
CREATE TABLE odd (_segment STRING, _POSITION INT, __position INT) USING colstore;
INSERT INTO odd VALUES ('a', 1, 1), ('b', 0, 0), ('c', 2, 2);
UPDATE odd SET _position = 9 WHERE _segment = 'b';
DELETE FROM odd WHERE __position % 2 = 1;
SELECT * FROM odd;
--> b | 9 | 0
--> c | 2 | 2

-- case: a key has one row, whichever statement writes it (colstore only)
CREATE TABLE latest (sensor STRING, at INT, reading INT) USING colstore TBLPROPERTIES ('primaryKey' = 'Sensor', 'sequenceColumn' = 'at', 'deltaRows' = '2');
INSERT INTO latest VALUES ('n', 2, 20), ('n', 1, 10), ('s', 5, 50), ('e', 1, 1);
INSERT INTO latest VALUES ('s', 4, 40), ('n', 3, 30);
UPDATE latest SET at = 0, reading = -1 WHERE sensor = 'e';
UPDATE latest SET sensor = NULL;
--> error: null
SELECT * FROM latest;
--> e | 0 | -1
--> n | 3 | 30
--> s | 5 | 50

-- case: an update never takes the key of another row, in the delta (colstore only)
CREATE TABLE seats (k INT, at INT, who STRING) USING colstore TBLPROPERTIES ('primaryKey' = 'k', 'sequenceColumn' = 'at', 'deltaRows' = '100');
INSERT INTO seats VALUES (1, 5, 'a'), (2, 1, 'b'), (3, 9, 'c');
UPDATE seats SET k = 2 WHERE k = 1;
--> error: primary key (k = 2)
UPDATE seats SET k = 3 WHERE k = 1;
--> error: primary key (k = 3)
UPDATE seats SET k = 7 WHERE k < 3;
--> error: primary key (k = 7)
MERGE INTO seats USING (SELECT * FROM VALUES (1), (8) v(k)) s ON seats.k = s.k WHEN MATCHED THEN UPDATE SET k = 2 WHEN NOT MATCHED THEN INSERT (k, at, who) VALUES (2, 99, 'x');
--> error: primary key (k = 2)
UPDATE seats SET k = k + 1;
MERGE INTO seats USING (SELECT * FROM VALUES (2), (3), (8) v(k)) s ON seats.k = s.k WHEN MATCHED AND s.k = 2 THEN UPDATE SET k = 3 WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT (k, at, who) VALUES (4, 99, 'x');
SELECT * FROM seats;
--> 3 | 5 | a
--> 4 | 99 | x

-- case: an update never takes the key of another row, in segments (colstore only)
CREATE TABLE seats (k INT, at INT, who STRING) USING colstore TBLPROPERTIES ('primaryKey' = 'k', 'sequenceColumn' = 'at', 'deltaRows' = '1');
INSERT INTO seats VALUES (1, 5, 'a'), (2, 1, 'b'), (3, 9, 'c');
UPDATE seats SET k = 2 WHERE k = 1;
--> error: primary key (k = 2)
UPDATE seats SET k = 3 WHERE k = 1;
--> error: primary key (k = 3)
UPDATE seats SET k = 7 WHERE k < 3;
--> error: primary key (k = 7)
MERGE INTO seats USING (SELECT * FROM VALUES (1), (8) v(k)) s ON seats.k = s.k WHEN MATCHED THEN UPDATE SET k = 2 WHEN NOT MATCHED THEN INSERT (k, at, who) VALUES (2, 99, 'x');
--> error: primary key (k = 2)
UPDATE seats SET k = k + 1;
MERGE INTO seats USING (SELECT * FROM VALUES (2), (3), (8) v(k)) s ON seats.k = s.k WHEN MATCHED AND s.k = 2 THEN UPDATE SET k = 3 WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT (k, at, who) VALUES (4, 99, 'x');
SELECT * FROM seats;
--> 3 | 5 | a
--> 4 | 99 | x

-- case: REPLACE WHERE swaps the old rows that match for all new ones (colstore only)
CREATE TABLE days (day BIGINT, hits INT) USING colstore;
INSERT INTO days VALUES (1, 1), (2, 2), (2, 3), (NULL, 4);
INSERT INTO days REPLACE WHERE day >= 2 VALUES (2, 9);
INSERT INTO days REPLACE WHERE day + hits = 2 VALUES (0, 0);
--> error: Cannot
SELECT * FROM days;
--> 1 | 1
--> 2 | 9
--> NULL | 4
