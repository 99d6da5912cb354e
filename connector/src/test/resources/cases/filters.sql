-- case: literals of other types and scales
CREATE TABLE t (k INT, y TINYINT, f FLOAT, d DECIMAL(6,2), s STRING) USING colstore;
INSERT INTO t VALUES (1, 100, 0.7, 2.25, '7'), (2, -100, 16777216, 2.26, '07'), (3, NULL, NULL, -9999.99, 'seven'), (4, 0, 0.5, NULL, NULL);
SELECT k FROM t WHERE NOT (y > 1000) AND y <> 0.5;
SELECT k FROM t WHERE f IN (0.7D, 0.5D) OR f = 16777217;
SELECT k FROM t WHERE d >= 2.251 OR d IN (2.250, 1e9) OR d < -123456789;
SELECT k FROM t WHERE s = 7;
--> error if ANSI: CAST_INVALID_INPUT

-- case: long lists of doubles treat zeros and NaN as short ones do
CREATE TABLE t (k INT, d DOUBLE) USING colstore;
INSERT INTO t VALUES (1, double('-0.0')), (2, 0D), (3, double('NaN')), (4, NULL), (5, 99D);
SELECT k FROM t WHERE d + 0 IN (0D, double('NaN')) AND d IN (0D, 1D, 2D, 3D, 4D, 5D, 6D, 7D, 8D, 9D, 10D, double('NaN'));
SELECT k FROM t WHERE d NOT IN (1D, 2D, 3D, 4D, 5D, 6D, 7D, 8D, 9D, 10D, 11D, NULL);
--> (no rows)

-- case: a condition is pushed whole or not at all
CREATE TABLE t (k INT, b BOOLEAN, s STRING) USING colstore;
INSERT INTO t VALUES (1, true, 'a_c'), (2, false, 'abc'), (3, NULL, 'ABC'), (4, true, NULL);
SELECT k FROM t WHERE NOT (b AND upper(s) = 'A_C') OR k * 2 = 8;
SELECT k FROM t WHERE (k > 2) <=> b OR (s < 'b') IS NULL;
SELECT k FROM t WHERE b IS NOT TRUE AND 'abcd' LIKE concat(s, '%') AND startswith('abcd', s);
SELECT k FROM t WHERE s LIKE 'a%c' AND s NOT LIKE '%\\_%';

-- case: collations are left to Spark
CREATE TABLE t (k INT, plain STRING, loose STRING COLLATE UTF8_LCASE, trimmed STRUCT<s: STRING COLLATE UTF8_BINARY_RTRIM>) USING colstore;
INSERT INTO t VALUES (1, 'Rome', 'Rome', struct('a  ')), (2, 'rome', 'ROME', struct('a')), (3, 'Paris', 'paris', struct('b')), (4, NULL, NULL, NULL);
SELECT k, loose FROM t WHERE loose >= 'Q' AND loose LIKE '%mE' AND trimmed.s = 'a ';
SELECT k FROM t WHERE plain = 'ROME' COLLATE UTF8_LCASE OR loose IS NULL;
SELECT k FROM t WHERE loose COLLATE UTF8_BINARY = 'ROME';

-- case: names that need quotes
CREATE TABLE t (`p.q` INT, p STRUCT<q: INT, `r.s`: INT>, `Ünï, ``code``` INT) USING colstore;
INSERT INTO t VALUES (1, struct(2, 3), 4), (2, struct(1, 4), 3);
SELECT * FROM t WHERE `P.Q` = 1 AND p.`r.s` = 3;
SELECT p.`r.s` FROM t WHERE p.Q = 1 AND `ünï, ``code``` = 3;

-- case: scans that differ are not taken for each other
CREATE TABLE t (a INT, b INT) USING colstore;
CREATE TABLE u (a INT, b INT) USING colstore;
INSERT INTO t VALUES (1, 5), (2, 6), (3, 7);
INSERT INTO u VALUES (3, 1);
SELECT (SELECT sum(a) FROM t WHERE b < 7), (SELECT sum(a) FROM t WHERE b < 6), (SELECT sum(b) FROM t WHERE b < 7), (SELECT sum(a) FROM u WHERE b < 7);
--> 3 | 1 | 11 | 3
