-- Sum of 100 groups
SELECT id1, sum(v1) FROM x GROUP BY id1

-- Sum of 10,000 groups
SELECT count(*), max(s) FROM (SELECT id1, id2, sum(v1) AS s FROM x GROUP BY id1, id2)

-- Sum and mean by a string
SELECT count(*), max(s), sum(m) FROM (SELECT id3, sum(v1) AS s, avg(v3) AS m FROM x GROUP BY id3)

-- Three means
SELECT id4, avg(v1), avg(v2), avg(v3) FROM x GROUP BY id4

-- Three sums by a number
SELECT count(*), max(a), max(b), max(c) FROM (SELECT id6, sum(v1) a, sum(v2) b, sum(v3) c FROM x GROUP BY id6)

-- Median and deviation
SELECT count(*), sum(m), sum(d) FROM (SELECT id4, id5, median(v3) AS m, stddev(v3) AS d FROM x GROUP BY id4, id5)

-- Range
SELECT count(*), sum(r) FROM (SELECT id3, max(v1) - min(v2) AS r FROM x GROUP BY id3)

-- Top two of each group
SELECT count(*), sum(v3) FROM (SELECT v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS n FROM x) WHERE n <= 2

-- Correlation
SELECT count(*), sum(r) FROM (SELECT id2, id4, pow(corr(v1, v2), 2) AS r FROM x GROUP BY id2, id4)

-- A group for each row
SELECT count(*), max(s), max(n) FROM (SELECT sum(v3) AS s, count(*) AS n FROM x GROUP BY id1, id2, id3, id4, id5, id6)

-- Small join
SELECT count(*), sum(v3), sum(w), max(small.id1) FROM x JOIN small USING (id4)

-- Medium join
SELECT count(*), sum(v3), sum(w) FROM x JOIN medium USING (id6)

-- Medium left join
SELECT count(*), sum(v3), sum(w) FROM x LEFT JOIN medium USING (id6)

-- Join on strings
SELECT count(*), sum(v3), sum(w) FROM x JOIN medium USING (id3)

-- Big join
SELECT count(*), sum(v3), sum(w) FROM x JOIN big USING (id7)

-- Full join
SELECT count(*), sum(v3), sum(w) FROM x FULL JOIN big USING (id7)

-- Running sum
SELECT max(s), sum(s) FROM (SELECT sum(v1) OVER (PARTITION BY id4 ORDER BY id7) AS s FROM x)

-- Moving mean
SELECT sum(m) FROM (SELECT avg(v3) OVER (PARTITION BY id3 ORDER BY id7 ROWS 9 PRECEDING) AS m FROM x)

-- Share of the group
SELECT max(share) FROM (SELECT v3 / sum(v3) OVER (PARTITION BY id6) AS share FROM x)
