-- case: deleted extremes are not taken from statistics (colstore only)
CREATE TABLE m (at INT, level INT) USING colstore;
INSERT INTO m VALUES (1, -50), (2, 3), (3, NULL), (4, 4), (5, 90), (6, 8);
DELETE FROM m WHERE level IN (-50, 90);
SELECT count(*), count(level), min(level), max(level), sum(level), min(at) FROM m;
--> 4 | 3 | 3 | 8 | 15 | 2
SELECT count(*), max(level), avg(level) FROM m WHERE at > 6;
--> 0 | NULL | NULL

-- case: totals beyond their type
CREATE TABLE m (g INT, n BIGINT, d DECIMAL(38,0)) USING colstore;
INSERT INTO m VALUES (1, -9223372036854775807, 99999999999999999999999999999999999999), (1, -5, 7), (2, 6, 1);
SELECT g, sum(n) FROM m GROUP BY g;
--> error if ANSI: ARITHMETIC_OVERFLOW
SELECT g, try_sum(n), try_sum(d), try_avg(d) FROM m GROUP BY g;
--> 1 | NULL | NULL | NULL
--> 2 | 6 | 1 | 1.0000
SELECT g, avg(n) FROM m GROUP BY g;
SELECT sum(d), avg(d) FROM m WHERE g = 2;

-- case: narrow decimals, which Spark adds as integers
CREATE TABLE m (g INT, d DECIMAL(5,2)) USING colstore;
INSERT INTO m VALUES (1, 0.01), (1, 0.02), (1, 0.02), (2, -999.99), (3, NULL);
SELECT g, sum(d), avg(d), sum(d) / count(*) FROM m GROUP BY g;

-- case: groups of floats, collated strings and struct fields
CREATE TABLE m (f FLOAT, c STRING COLLATE UNICODE_CI, s STRUCT<a: INT, b: STRUCT<c: STRING>>) USING colstore;
INSERT INTO m VALUES (float('-0.0'), 'é', (1, struct('x'))), (0, 'É', (2, NULL)), (float('NaN'), 'e', NULL), (float('NaN'), NULL, (4, struct('x')));
SELECT f, count(*) FROM m GROUP BY f;
--> 0.0 | 2
--> NaN | 2
SELECT count(DISTINCT c), count(*) FROM m;
--> 2 | 4
SELECT s.b.c, sum(s.a), count(*) FROM m GROUP BY 1;
--> x | 5 | 2
--> NULL | 2 | 2
SELECT count(s), count(s.b), max(s.a) FROM m;
SELECT count(*) FROM m a JOIN m b ON a.c = b.c;
--> 5

-- case: only rows that reach an expression can fail it
CREATE TABLE m (k INT, z INT) USING colstore;
CREATE TABLE wanted (k INT) USING colstore;
INSERT INTO m VALUES (1, 4), (2, 0), (3, 8);
INSERT INTO wanted VALUES (1), (3);
SELECT sum(16 DIV z) FROM m JOIN wanted USING (k);
--> 6
SELECT sum(16 DIV z) FILTER (WHERE k <> 2) FROM m;
--> 6
SELECT 16 DIV z FROM (SELECT * FROM m ORDER BY z DESC LIMIT 2);
--> 2
--> 4
SELECT max(16 % z) FROM m;
--> error if ANSI: BY_ZERO

-- case: limits and offsets around sorts and filters
CREATE TABLE m (k INT, s STRING) USING colstore;
INSERT INTO m VALUES (1, 'd'), (2, NULL), (3, 'b'), (4, 'b'), (5, 'é'), (6, 'a');
SELECT k FROM m ORDER BY s DESC NULLS FIRST, k LIMIT 3 OFFSET 1;
--> 5
--> 1
--> 3
SELECT k FROM (SELECT * FROM m ORDER BY k DESC LIMIT 4) WHERE s < 'c' ORDER BY k LIMIT 2;
--> 3
--> 4
SELECT k FROM m ORDER BY k OFFSET 5;
--> 6
SELECT count(*) FROM (SELECT * FROM m LIMIT 4);
--> 4
SELECT count(*) FROM (SELECT * FROM m LIMIT 4 OFFSET 3);
--> 3
SELECT count(*) FROM (SELECT a.k FROM m a LEFT JOIN m b ON a.s = b.s LIMIT 7);
--> 7

-- case: joins of every kind, with NULL and repeated keys
CREATE TABLE l (k INT, v INT) USING colstore;
CREATE TABLE r (k BIGINT, w INT) USING colstore;
INSERT INTO l VALUES (1, 1), (1, 2), (2, 3), (NULL, 4), (7, 5);
INSERT INTO r VALUES (1, 10), (1, 2), (NULL, 30), (4294967303, 40), (2, NULL);
SELECT v, w FROM l JOIN r USING (k);
SELECT v, w FROM l LEFT JOIN r ON l.k = r.k AND v < w;
SELECT v, w FROM l RIGHT JOIN r ON l.k <=> r.k AND v > 1;
SELECT v, w FROM l FULL JOIN r USING (k);
SELECT count(*) FROM l, r WHERE v < w;
SELECT v FROM l WHERE k NOT IN (SELECT k FROM r);
--> (no rows)
SELECT v FROM l WHERE k NOT IN (SELECT k FROM r WHERE w < 20);
--> 3
--> 5
SELECT v FROM l WHERE (k, v) NOT IN (SELECT k, w FROM r);
SELECT v FROM l WHERE v = 5 OR k IN (SELECT k FROM r);
SELECT v, k IN (SELECT k FROM r), (SELECT count(w) FROM r WHERE r.k = l.k) FROM l;
SELECT k FROM l INTERSECT SELECT k FROM r;
SELECT k FROM l EXCEPT SELECT k FROM r;

-- case: scalar subqueries
CREATE TABLE m (k INT) USING colstore;
INSERT INTO m VALUES (1), (2), (9);
SELECT k - (SELECT min(k) FROM m), (SELECT max(k) FROM m) FROM m WHERE k < (SELECT avg(k) FROM m);
--> 0 | 9
--> 1 | 9
SELECT count(*) FROM m WHERE k > (SELECT max(k) FROM m WHERE k > 9);
--> 0
SELECT sum(k) + (SELECT count(*) FROM m) FROM m GROUP BY k > (SELECT min(k) FROM m);
SELECT k * (SELECT count(*) FROM m) FROM (SELECT k FROM m ORDER BY k DESC LIMIT 2);
--> 27
--> 6
SELECT k FROM m WHERE k = (SELECT k FROM m WHERE k > 2);
--> 9
SELECT k FROM m WHERE k = (SELECT k FROM m);
--> error: SCALAR_SUBQUERY_TOO_MANY_ROWS

-- case: a subquery keeps its value where an outer join pads with NULLs
CREATE TABLE l (k BIGINT) USING colstore;
CREATE TABLE r (k BIGINT, s STRING) USING colstore;
INSERT INTO l VALUES (1), (2), (3);
INSERT INTO r VALUES (1, 'one'), (9, NULL);
SELECT * FROM (SELECT l.k, s, (SELECT max(k) FROM r) m FROM l LEFT JOIN r ON l.k = r.k) WHERE k < m;
--> 1 | one | 9
--> 2 | NULL | 9
--> 3 | NULL | 9
SELECT count(m) FROM (SELECT l.k, (SELECT max(k) FROM r) m FROM r RIGHT JOIN l ON l.k = r.k) WHERE k < m;
--> 3
SELECT * FROM l LEFT JOIN (SELECT k, 7, coalesce(s, '?'), (SELECT min(k) FROM l) FROM r) USING (k);
--> 1 | 7 | one | 1
--> 2 | NULL | NULL | NULL
--> 3 | NULL | NULL | NULL

-- case: every function of an aggregate sees the same rows of a limit
CREATE TABLE t (a BIGINT, b BIGINT, g BIGINT, tie INT) USING colstore;
INSERT INTO t SELECT id, -id, id DIV 10, 0 FROM range(40);
SELECT sum(n), sum(d) FROM (SELECT count(DISTINCT a) d, count(b) n FROM (SELECT * FROM t LIMIT 5) GROUP BY g);
--> 5 | 5
SELECT sum(n), sum(d) FROM (SELECT count(DISTINCT a) d, count(b) n FROM (SELECT * FROM t ORDER BY tie LIMIT 5) GROUP BY g);
--> 5 | 5
SELECT sum(DISTINCT a) + sum(b) FROM (SELECT * FROM t LIMIT 5);
--> 0

-- case: DISTINCT of a constant
CREATE TABLE t (k INT) USING colstore;
INSERT INTO t VALUES (1), (1), (2), (NULL);
SELECT count(DISTINCT 1), count(1) FROM t;
--> 1 | 4
SELECT k, count(DISTINCT c), count(n) FROM (SELECT k, 'c' c, CAST(NULL AS INT) n FROM t) GROUP BY k;
--> 1 | 1 | 0
--> 2 | 1 | 0
--> NULL | 1 | 0

-- case: a subquery in the key of a join's small side
CREATE TABLE t (k BIGINT, s STRING) USING colstore;
INSERT INTO t SELECT id, 'row ' || id FROM range(200);
SELECT s FROM range(2) LEFT JOIN t ON k = id + (SELECT k FROM t ORDER BY k LIMIT 1 OFFSET 5);
--> row 5
--> row 6
SELECT /*+ MERGE(a) */ a.s FROM t a JOIN t b ON a.k = b.k + (SELECT bit_or(1) FROM t) WHERE b.s LIKE '%w 7';
--> row 8
SELECT /*+ BROADCAST(a) */ a.s FROM t a JOIN t b ON a.k = b.k + (SELECT bit_or(1) FROM t) WHERE b.s LIKE '%w 7';
--> row 8

-- case: a NULL among the operands of an inner AND, OR or NOT
CREATE TABLE t (k INT, b BOOLEAN) USING colstore;
INSERT INTO t VALUES (1, true), (2, false), (3, NULL);
SELECT k FROM t WHERE false < (b OR CAST(NULL AS BOOLEAN));
--> 1
SELECT k FROM t WHERE (b AND CAST(NULL AS BOOLEAN)) IS NULL AND k > 1;
--> 3
SELECT k FROM t WHERE (SELECT max(b) FROM t) = (CAST(NULL AS BOOLEAN) OR b) AND rand() < 2;
--> 1
SELECT k FROM t WHERE ((SELECT max(b) FROM t WHERE k = 3) OR b) IS NULL;
--> 2
--> 3

-- case: an aggregate with DISTINCT and a subquery as the small side of a join
CREATE TABLE t (k BIGINT, v INT) USING colstore;
INSERT INTO t SELECT id, id % 3 FROM range(200);
SELECT v FROM t JOIN (
  SELECT count(DISTINCT v, (SELECT max(a.v) FROM t a FULL JOIN t b ON a.v = b.k)) n, rand(1) r FROM t WHERE k % 2 = 0
) ON k = n AND r < 2;
--> 0
