-- Few groups
SELECT country, device, count(*), sum(bytes), avg(seconds), sum(paid) FROM events GROUP BY ALL

-- Groups by hour
SELECT hour(date_trunc('HOUR', ts)), count(*), count_if(status >= 500) FROM events GROUP BY date_trunc('HOUR', ts)

-- Groups by formatted day
SELECT date_format(ts, 'yyyy-MM-dd'), max(bytes) FROM events GROUP BY 1
-- In DuckDB
SELECT strftime(ts, '%Y-%m-%d'), max(bytes) FROM events GROUP BY 1

-- Top users
SELECT user_id, count(*) AS n FROM events GROUP BY 1 ORDER BY n DESC, 1 LIMIT 10

-- Top sessions
SELECT session, sum(bytes) AS total, min(url) FROM events GROUP BY 1 ORDER BY total DESC, 1 LIMIT 10

-- Groups of one row
SELECT user_id, url, count(*) AS n FROM events GROUP BY user_id, url, ts ORDER BY n DESC, 1, 2 LIMIT 10

-- Distinct strings
SELECT count(DISTINCT session) FROM events

-- Distinct users by country
SELECT country, count(DISTINCT user_id), sum(bytes) FROM events GROUP BY 1

-- Two distinct counts
SELECT device, count(DISTINCT country), count(DISTINCT referrer) FROM events GROUP BY 1

-- Substring search
SELECT count(*), max(session) FROM events WHERE url LIKE '%/1F/%' AND session LIKE '%ab%'

-- Regular expression
SELECT regexp_extract(referrer, 'site([0-9])', 1), count(*) FROM events WHERE status = 500 GROUP BY 1

-- Slowest rows
SELECT event_id, user_id, session, url, title, payload, seconds FROM events ORDER BY seconds DESC, event_id LIMIT 100

-- A deep page
SELECT session, bytes FROM events ORDER BY session, event_id LIMIT 10 OFFSET 100000

-- A sorted result
SELECT url, bytes FROM events WHERE status = 500 ORDER BY url, bytes

-- Star join
SELECT tier, kind, count(*), sum(price) FROM events JOIN users USING (user_id) JOIN products USING (sku)
WHERE joined >= '2022-01-01' GROUP BY ALL

-- Self-join on strings
SELECT count(*), sum(b.bytes) FROM events a JOIN events b USING (session) WHERE a.paid > 0 AND b.ts < a.ts

-- Anti join
SELECT tier, count(*) FROM users WHERE user_id NOT IN (SELECT user_id FROM events WHERE paid > 100) GROUP BY 1

-- Outer join
SELECT n, count(*) FROM (
  SELECT u.user_id, count(paid) AS n FROM users u LEFT JOIN events e ON u.user_id = e.user_id GROUP BY 1)
GROUP BY n

-- Above the average
SELECT count(*) FROM events e WHERE bytes > (SELECT 1.5 * avg(bytes) FROM events WHERE sku = e.sku)

-- Rollup
SELECT country, device, sum(bytes) FROM events GROUP BY ROLLUP (country, device)

-- Window
SELECT sum(bytes) FROM (
  SELECT bytes, row_number() OVER (PARTITION BY sku ORDER BY event_id DESC) AS place FROM events WHERE device = 'phone')
WHERE place = 1

-- Median
SELECT device, median(seconds) FROM events WHERE country = 'c1' GROUP BY 1

-- Arrays
SELECT tag, count(*) FROM events LATERAL VIEW explode(tags) AS tag GROUP BY 1
-- In DuckDB
SELECT tag, count(*) FROM (SELECT unnest(tags) AS tag FROM events) GROUP BY 1

-- Many sums
SELECT sum(width), sum(width + 1), sum(width + 2), sum(bytes), avg(site), min(address), max(seconds) FROM events

-- Top phrases
SELECT phrase, count(DISTINCT user_id) AS n FROM events WHERE phrase <> '' GROUP BY 1 ORDER BY n DESC, 1 LIMIT 10

-- Top titles
SELECT title, count(*) AS n FROM events WHERE NOT refresh GROUP BY 1 ORDER BY n DESC, 1 LIMIT 10

-- One user
SELECT event_id, url FROM events WHERE address = 933211791

-- Lengths
SELECT site, avg(length(title)) AS l, count(*) FROM events GROUP BY 1 HAVING count(*) > 5000 ORDER BY l DESC, 1 LIMIT 25

-- Lower case
SELECT lower(agent), count(*) FROM events WHERE lower(title) LIKE '%item a%' GROUP BY 1

-- Replaced paths
SELECT regexp_replace(url, '^https://[^/]+/([^/]+)/.*$', '$1') AS k, avg(bytes), count(*) FROM events GROUP BY 1
-- In DuckDB
SELECT regexp_replace(url, '^https://[^/]+/([^/]+)/.*$', '\1') AS k, avg(bytes), count(*) FROM events GROUP BY 1

-- JSON
SELECT get_json_object(payload, '$.plan'), count(*) FROM events WHERE device = 'phone' GROUP BY 1
-- In DuckDB
SELECT json_extract_string(payload, '$.plan'), count(*) FROM events WHERE device = 'phone' GROUP BY 1

-- Rounded buckets
SELECT round(seconds / 100), CASE WHEN width > 1000 AND referrer IS NOT NULL THEN referrer ELSE '' END AS source, count(*) AS n
FROM events GROUP BY ALL ORDER BY n DESC, 1, 2 LIMIT 20

-- A small Parquet table
SELECT region, device, sum(bytes) FROM events JOIN parquet_regions USING (country) GROUP BY ALL

-- Gaps between visits
SELECT count_if(gap > 100000) FROM (
  SELECT event_id - lag(event_id) OVER (PARTITION BY user_id ORDER BY event_id) AS gap FROM events)

-- Union
SELECT count(*) FROM (SELECT user_id FROM events WHERE status = 500 UNION SELECT user_id FROM events WHERE paid > 400)
