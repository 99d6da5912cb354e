-- case: functions without a kernel, in filters, keys and arguments
CREATE TABLE t (k INT, s STRING, j STRING, tags ARRAY<STRING>, m MAP<STRING, INT>, p STRUCT<x: INT, y: ARRAY<INT>>) USING colstore;
INSERT INTO t SELECT id, elt(id % 4 + 1, 'Ab 12', 'ÄB', '7', NULL), '{"a": ' || id % 3 || '}',
  if(id % 5 = 0, NULL, slice(array('u', NULL, 'w'), 1, id % 4)), map('a', id % 2, 'b', NULL),
  if(id % 7 = 0, NULL, struct(id % 3, array(id % 2))) FROM range(40);
SELECT lower(s), get_json_object(j, '$.a'), count(*) FROM t WHERE regexp_replace(s, '[0-9]', '') <> '' GROUP BY ALL;
SELECT sum(CASE WHEN s RLIKE '^[0-9]+$' THEN CAST(s AS INT) END), max(m['a']), sum(size(tags)), count(p) FROM t;
SELECT sum(CAST(s AS INT)) FROM t;
--> error if ANSI: CAST_INVALID_INPUT
SELECT sum(CAST(s AS INT)) FROM t WHERE k % 4 = 2;
--> 70
SELECT k, tags, m, p, transform(p.y, e -> e + k), to_json(p) FROM t ORDER BY k % 9 DESC, k LIMIT 9;
SELECT a.k, b.tags, b.p, b.m FROM t a LEFT JOIN t b ON a.k = b.k + 30 WHERE a.k > 25;
SELECT count(*), min(s COLLATE UTF8_LCASE) = 'x' FROM t WHERE s COLLATE UTF8_LCASE = 'äb';
--> 10 | false
SELECT parse_json(j):a::INT, count(*) FROM t GROUP BY 1;
SELECT e, i, count(*) FROM t LATERAL VIEW OUTER posexplode(tags) AS i, e GROUP BY ALL;
SELECT key, sum(value) FROM t, LATERAL explode(m) GROUP BY key;
SELECT x, count(*), sum(y[0]) FROM t LATERAL VIEW inline(array(p, p)) AS x, y GROUP BY x;

-- case: aggregate functions, with kernels and without
CREATE TABLE t (k INT, g STRING, x DOUBLE, d DECIMAL(9, 2), w DECIMAL(30, 2), a ARRAY<INT>) USING colstore;
INSERT INTO t SELECT id, 'g' || id % 3, if(id % 6 = 0, NULL, id * id % 17), id / 4, id * 3, array(id % 2) FROM range(90);
INSERT INTO t VALUES (100, 'one', 1, 1, 1, NULL), (101, 'none', NULL, NULL, NULL, NULL);
SELECT g, round(stddev(x), 7), round(var_pop(x), 7), round(covar_samp(x, k), 7), round(corr(x, k), 7),
  round(skewness(x), 7) FROM t WHERE g <> 'one' GROUP BY g;
SELECT g, stddev(x), var_pop(x), corr(x, k) FROM t WHERE k >= 100 GROUP BY g;
SELECT g, median(x), percentile(d, 0.37), percentile(k, array(0.1, 1)), percentile_disc(0.5) WITHIN GROUP (ORDER BY w),
  percentile_approx(k, 0.5), approx_count_distinct(x) FROM t GROUP BY g ORDER BY g;
SELECT g, max_by(a, k), min_by(w, k), max_by(k, g || k), min(a), try_sum(w), bit_xor(k), count(x, d) FROM t GROUP BY g;
SELECT g, sort_array(collect_list(x)), sort_array(collect_set(a)), sort_array(collect_list(DISTINCT k % 4)) FROM t GROUP BY g;
SELECT g, first(g), last(x, true) IS NULL, any_value(g), stddev(k) FILTER (WHERE k = 3), count_if(x > 3) FROM t GROUP BY g;
SELECT median(x), stddev(x), first(k), collect_list(k), bit_or(k), mode(k) FROM t WHERE k % 200 = 150;
SELECT first(k), slice(collect_list(k), 1, 3) FROM (SELECT k FROM t ORDER BY k DESC LIMIT 50);
--> 101 | [101, 100, 89]

-- case: a scalar subquery of no rows, one row or too many
CREATE TABLE t (k INT) USING colstore;
INSERT INTO t VALUES (1), (2), (2);
SELECT count(*), max((SELECT k FROM t WHERE k > 5)) FROM t WHERE k = (SELECT DISTINCT k FROM t WHERE k > 1);
--> 2 | NULL
SELECT count(*) FROM t WHERE k = (SELECT k FROM t WHERE k > 1);
--> error: SCALAR_SUBQUERY_TOO_MANY_ROWS

-- case: windows, unions and joins with other sources
CREATE TABLE t (k INT, g STRING, d DECIMAL(7, 2), day DATE) USING colstore;
CREATE TABLE names (g STRING, name STRING, more ARRAY<INT>) USING parquet;
INSERT INTO t SELECT id, 'g' || id % 3, if(id % 4 = 0, NULL, id / 8), date_add('2024-01-01', int(id * id % 31)) FROM range(30);
INSERT INTO names VALUES ('g0', 'zero', array(1)), ('g1', NULL, NULL), ('g9', 'nine', array());
SELECT k, sum(d) OVER w, avg(d) OVER w, last(d, true) OVER w, lag(d, 1, -1) OVER w, ntile(4) OVER w,
  max(g) OVER (ORDER BY day RANGE 3 PRECEDING), median(k) OVER (PARTITION BY g),
  round(stddev(k) OVER (ORDER BY k ROWS 2 PRECEDING), 7) FROM t WINDOW w AS (PARTITION BY g ORDER BY k);
SELECT g, k FROM (SELECT *, row_number() OVER (PARTITION BY g ORDER BY d DESC) n FROM t) WHERE n <= 2;
SELECT g, name, more[0] IS NULL, count(k) FROM t FULL JOIN (SELECT * FROM names WHERE g <> 'g9') USING (g) GROUP BY ALL;
SELECT g, name, more, k FROM (SELECT * FROM t WHERE k < 3) FULL JOIN names USING (g);
SELECT low, count(*) FROM t JOIN VALUES (0, 9), (5, 50) bands(low, high) ON k BETWEEN low AND high GROUP BY low;
SELECT count(*) FROM t a WHERE NOT EXISTS (SELECT 1 FROM t b WHERE b.k > a.k + 25);
SELECT g, count(*) FROM (SELECT g FROM t UNION ALL SELECT g FROM names UNION ALL SELECT 'x') GROUP BY g;
SELECT g FROM t INTERSECT SELECT g FROM names EXCEPT SELECT 'g1';
--> g0

-- case: aggregates that start below a join or a rollup
CREATE TABLE sales (shop INT, kind STRING, n INT, price DECIMAL(7, 2), x DOUBLE) USING colstore;
CREATE TABLE shops (shop INT, city STRING) USING colstore;
INSERT INTO sales SELECT nullif(id % 6, 5), 'k' || id % 2, if(id % 6 = 1, NULL, id), if(id % 6 = 2, NULL, id / 4), id FROM range(600);
INSERT INTO shops VALUES (0, 'a'), (0, 'b'), (1, 'a'), (2, NULL), (3, 'c'), (8, 'd'), (NULL, 'e');
SELECT city, count(*), count(n), sum(n), sum(price), avg(price), avg(x), min(kind) FROM sales JOIN shops USING (shop) GROUP BY city;
SELECT city, count(n), sum(n), sum(price), avg(price), avg(x), max(kind) FROM shops LEFT JOIN sales USING (shop) GROUP BY city;
SELECT city, count(*), sum(coalesce(n, 1)) FROM shops LEFT JOIN sales USING (shop) GROUP BY city;
SELECT city, kind, count(*), sum(price) FILTER (WHERE n > 9) FROM sales LEFT JOIN shops USING (shop) GROUP BY ALL;
SELECT city, sum(100 DIV (shop - 4)) FROM sales JOIN shops USING (shop) GROUP BY city;
SELECT shop, kind, grouping_id(), count(*), avg(price), sum(shop), min(n) FROM sales GROUP BY CUBE (shop, kind);
SELECT kind, count(*) FROM sales WHERE n % 1000 = 999 GROUP BY ROLLUP (kind);
