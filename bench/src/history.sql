-- Ninety days of a busy installation, on top of 100,000 imported pictures and 1,000 groups: as many sightings
-- as temp.wanted says, each with its log entry and its two jobs, and half of them with a ban that still stands.
PRAGMA cache_size = -500000;
BEGIN;

CREATE TEMP TABLE place AS SELECT row_number() OVER (ORDER BY id) - 1 AS number, id FROM chat_group;
CREATE INDEX temp.place_by_number ON place (number);
CREATE TEMP TABLE clock AS SELECT unixepoch() * 1000 AS now, (SELECT id FROM bot) AS bot, total FROM wanted;

-- A tenth are of picture 1, and a tenth in one group. The rest are spread over the list.
WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < (SELECT total FROM wanted))
INSERT INTO sighting (picture_id, group_id, sender_id, seen_at)
SELECT CASE WHEN i % 10 = 0 THEN 1 ELSE 1 + i * 7919 % 99991 END,
       (SELECT id FROM place WHERE number = CASE WHEN i % 10 = 1 THEN 0 ELSE i * 31 % 100003 % 1000 END),
       7000000000 + i,
       now - (total - i) * (7600000000 / total)
FROM n, clock;

DELETE FROM activity;
INSERT INTO activity (id, at, kind, actor, group_id, subject_id, subject_name, folded_subject, picture_id, reason)
SELECT id, seen_at, 'removal', 'Bench', group_id, sender_id, 'Spammer ' || id, 'spammer ' || id, picture_id,
       'Posted picture ' || picture_id || ' (copy, action BAN).'
FROM sighting;

INSERT INTO outbox (key, bot_id, group_id, activity_id, lane, task, nonce, state, attempts, created_at, not_before)
SELECT lane || ':' || id, bot, group_id, id, lane,
       CASE lane WHEN 'deletions' THEN '{"do":"delete","messages":[1],"notice":null,"topic":null}'
                 ELSE '{"do":"banning","who":' || sender_id || ',"restore":null}' END,
       0, CASE WHEN id % 1000 = 1 THEN 'failed' ELSE 'done' END, 0, seen_at, seen_at
FROM sighting CROSS JOIN clock CROSS JOIN (SELECT 'deletions' AS lane UNION ALL SELECT 'members');

INSERT INTO ban (activity_id, group_id, user_id, bot_id, state, restore, picture_id)
SELECT id, group_id, sender_id, bot, 'standing', NULL, picture_id FROM sighting, clock WHERE id % 2 = 0;

INSERT INTO seen_in SELECT picture_id, group_id, count(*), max(seen_at) FROM sighting GROUP BY 1, 2;
INSERT INTO picture_day SELECT picture_id, seen_at / 86400000, count(*) FROM sighting GROUP BY 1, 2;
INSERT INTO group_day SELECT seen_at / 86400000, group_id, count(*) FROM sighting GROUP BY 1, 2;
UPDATE picture SET times_seen = seen.times, last_seen_at = seen.last
FROM (SELECT picture_id, sum(times_seen) AS times, max(last_seen_at) AS last FROM seen_in GROUP BY 1) AS seen
WHERE seen.picture_id = picture.id;

-- The latest fifth of the senders are known as people. One in ten is flagged, and one in forty blacklisted.
INSERT INTO person (id, name, folded_name, first_seen_at, last_seen_at, blacklisted_at, changed_at, revision)
SELECT subject_id, subject_name, folded_subject, at, at, CASE WHEN id % 40 = 0 THEN at END, at, id % 40 = 0
FROM activity WHERE id > (SELECT total * 4 / 5 FROM wanted);
INSERT INTO whereabouts (person_id, group_id, seen_at) SELECT subject_id, group_id, at FROM activity WHERE id > (SELECT total * 4 / 5 FROM wanted);
INSERT INTO flag (person_id, group_id, bot_id, admin_id, admin_name, is_automatic, reason, at, state, is_trusted)
SELECT subject_id, group_id, bot, 1, 'Admin', 0, 'adverts', at, CASE WHEN id % 100 = 10 THEN 'open' ELSE 'accepted' END, 0
FROM activity, clock WHERE id > (SELECT total * 4 / 5 FROM wanted) AND id % 10 = 0;

COMMIT;
