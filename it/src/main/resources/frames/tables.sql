-- x
SELECT
  concat('id', pmod(hash(id, 1), 100)) AS id1,
  concat('id', pmod(hash(id, 2), 100)) AS id2,
  concat('id', lpad(pmod(hash(id, 3), :rows DIV 100), 10, '0')) AS id3,
  pmod(hash(id, 4), 100) AS id4,
  pmod(hash(id, 5), 100) AS id5,
  CAST(pmod(hash(id, 6), :rows DIV 100) AS INT) AS id6,
  CAST(pmod(id * 7919, :rows) AS INT) AS id7,
  1 + pmod(hash(id, 7), 5) AS v1,
  1 + pmod(hash(id, 8), 15) AS v2,
  pmod(hash(id, 9), 100000000) / 1e6 AS v3
FROM range(0, :rows, 1, 2)

-- small
SELECT CAST(id + 10 AS INT) AS id4, concat('id', id + 10) AS id1, pmod(hash(id, 1), 10000) / 1e2 AS w
FROM range(0, 100, 1, 1)

-- medium
SELECT CAST(k AS INT) AS id6, concat('id', lpad(k, 10, '0')) AS id3, pmod(hash(k, 2), 10000) / 1e2 AS w
FROM (SELECT id + :rows DIV 1000 AS k FROM range(0, :rows DIV 100, 1, 1))

-- big
SELECT CAST(pmod(id * 104729, :rows) + :rows DIV 10 AS INT) AS id7, pmod(hash(id, 3), 10000) / 1e2 AS w
FROM range(0, :rows, 1, 2)
