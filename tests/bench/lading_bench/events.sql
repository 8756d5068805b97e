-- Web events of about 250 bytes as JSON, $count of them. Each follows from its number.
WITH kinds AS (SELECT ['login', 'view', 'click', 'purchase', 'logout', 'search'] AS names),
draws AS (
    SELECT n, hash(n) AS a, hash(hash(n)) AS b, hash(hash(hash(n))) AS c
    FROM range($count) AS numbers (n)
)
SELECT n AS id,
       TIMESTAMPTZ '2026-01-01 00:00:00Z' + to_seconds(n) AS ts,
       names[(a % 6)::INT + 1] AS event,
       'user-' || (a >> 8) % 1000000 AS user_id,
       ((a >> 32) % 50000)::DOUBLE / 100 AS amount,
       (a >> 52) % 10 > 0 AS ok,
       printf('/p/%x/item?ref=%d', b, c % 999) AS url,
       {
           region: ['eu', 'us', 'ap'][((c >> 16) % 3)::INT + 1],
           agent: 'Mozilla/5.0 (X11; Linux x86_64) build ' || (c >> 24) % 200,
           retries: ((c >> 40) % 4)::BIGINT
       } AS meta,
       [names[((c >> 44) % 6)::INT + 1],
        names[(((c >> 44) % 6 + 1 + (c >> 54) % 5) % 6)::INT + 1]] AS tags
FROM draws, kinds
