-- Audit records, $count of them, nested five levels deep. Most keys are in only some records, and
-- the keys of labels are data.
WITH draws AS (
    SELECT n, hash(n) AS a, hash(hash(n)) AS b, hash(hash(hash(n))) AS c
    FROM range($count) AS numbers (n)
)
SELECT n AS id,
       {
           name: 'user-' || a % 5000,
           session: CASE WHEN (a >> 13) % 4 > 0 THEN {
               mfa: CASE WHEN (a >> 15) % 2 = 0 THEN (a >> 16) % 3 = 0 END,
               issuer: CASE WHEN (a >> 18) % 3 > 0 THEN {
                   role: CASE WHEN (a >> 20) % 4 > 0 THEN 'role-' || (a >> 22) % 40 END,
                   account: {region: ['eu', 'us', 'ap'][((a >> 28) % 3)::INT + 1]}
               } END
           } END
       } AS actor,
       {
           method: CASE WHEN b % 5 > 0 THEN ['get', 'put', 'list'][((b >> 3) % 3)::INT + 1] END,
           retries: CASE WHEN (b >> 6) % 3 = 0 THEN ((b >> 8) % 4)::BIGINT END,
           target: CASE WHEN (b >> 10) % 5 > 0 THEN {
               bucket: CASE WHEN (b >> 13) % 8 > 0 THEN 'bucket-' || (b >> 16) % 90 END,
               object: CASE WHEN (b >> 23) % 2 = 0 THEN {
                   key: printf('data/%x.csv', c),
                   size: CASE WHEN (b >> 24) % 3 > 0 THEN ((b >> 26) % 1000000)::BIGINT END
               } END
           } END
       } AS request,
       CASE WHEN (c >> 4) % 3 > 0 THEN list_transform(range(((c >> 6) % 3)::INT + 1), lambda i: {
           field: 'field-' || hash(n, i) % 30,
           old: {value: 'v' || hash(n, i, 1) % 500},
           new: {value: 'v' || hash(n, i, 2) % 500}
       }) END AS changes,
       CASE WHEN (c >> 9) % 10 = 0 THEN {
           code: 'E' || (c >> 13) % 12,
           cause: CASE WHEN (c >> 17) % 2 = 0 THEN {message: 'It "failed" at step ' || (c >> 18) % 9} END
       } END AS error,
       map(['a' || (c >> 24) % 3000, 'b' || (c >> 36) % 3000],
           ['x' || (c >> 48) % 20, 'y' || (c >> 54) % 20]) AS labels
FROM draws
