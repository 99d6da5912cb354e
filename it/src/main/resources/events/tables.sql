-- events
SELECT
  id AS event_id,
  timestamp_seconds(1767225600 + id * 2592000 DIV :rows + pmod(hash(id, 1), 600)) AS ts,
  xxhash64(CAST(pow(pmod(hash(id, 2), 1000000) / 1e6, 3) * :rows / 8 AS BIGINT)) AS user_id,
  md5(CAST(id DIV 4 + pmod(hash(id, 3), 50) AS STRING)) AS session,
  concat('https://shop.example/', hex(pmod(hash(id, 4), 40)), '/item?id=', pmod(hash(id, 5), 5000)) AS url,
  IF(pmod(hash(id, 6), 3) = 0, NULL, concat('site', pmod(hash(id, 7), 900), '.example')) AS referrer,
  concat('c', CAST(pow(pmod(hash(id, 8), 1000) / 1e3, 2) * 60 AS INT)) AS country,
  elt(1 + pmod(hash(id, 9), 3), 'phone', 'tablet', 'desktop') AS device,
  IF(pmod(hash(id, 10), 50) = 0, 500, 200) AS status,
  CAST(pmod(hash(id, 11), 2000000) AS BIGINT) AS bytes,
  CAST(pmod(hash(id, 12), 40000) AS DOUBLE) / 8 AS seconds,
  IF(pmod(hash(id, 13), 10) = 0, CAST(pmod(hash(id, 14), 50000) / 100 AS DECIMAL(22, 2)), NULL) AS paid,
  concat('sku-', pmod(hash(id, 15), :rows DIV 40)) AS sku,
  concat(elt(1 + pmod(hash(id, 18), 4), 'Mozilla', 'Opera', 'Safari', 'CrawlBot'), '/', pmod(hash(id, 19), 120)) AS agent,
  IF(pmod(hash(id, 20), 8) > 0, '', concat_ws(' ', hex(pmod(hash(id, 21), 3000)), 'Shoes', hex(pmod(hash(id, 22), 99)))) AS phrase,
  concat('Item ', hex(pmod(hash(id, 23), 700000)), ' - Shop') AS title,
  concat('{"plan": "p', pmod(hash(id, 24), 9), '", "items": ', pmod(hash(id, 25), 40), ', "cart": ', id DIV 7, '}') AS payload,
  hash(pmod(hash(id, 26), :rows DIV 5)) AS address,
  CAST(320 + 160 * pmod(hash(id, 27), 12) AS SMALLINT) AS width,
  CAST(pow(pmod(hash(id, 28), 1000) / 1e3, 4) * 3000 AS INT) AS site,
  pmod(hash(id, 29), 15) = 0 AS refresh,
  array(pmod(hash(id, 16), 20), pmod(hash(id, 17), 20)) AS tags
FROM range(0, :rows, 1, 2)

-- users
SELECT
  xxhash64(id) AS user_id,
  concat('user ', id) AS name,
  concat('tier ', pmod(hash(id, 1), 7)) AS tier,
  date_add(DATE '2020-01-01', pmod(hash(id, 2), 2000)) AS joined
FROM range(0, :rows DIV 8, 1, 2)

-- products
SELECT
  concat('sku-', id) AS sku,
  concat('kind ', pmod(hash(id, 1), 120)) AS kind,
  CAST(pmod(hash(id, 2), 90000) / 100 AS DECIMAL(9, 2)) AS price
FROM range(0, :rows DIV 40, 1, 2)

-- parquet_regions
SELECT concat('c', id) AS country, concat('region ', id % 6) AS region FROM range(0, 60, 1, 1)
