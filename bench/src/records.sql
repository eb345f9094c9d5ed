-- On top of history.sql: records of every status.
BEGIN;

UPDATE picture SET status = CASE id % 50 WHEN 7 THEN 'disabled' WHEN 8 THEN 'rejected' ELSE status END;
UPDATE picture SET status = 'pending', reviewed_at = NULL, reviewed_by = NULL WHERE id % 10 = 9;

-- A fifth of the pictures came by a report, and a thousand of those still wait.
UPDATE picture SET source = 'report', swept_to = 0 WHERE id % 5 = 0 OR id % 100 = 9;
INSERT INTO report (picture_id, group_id, reporter_id, reporter_name, poster_id, poster_name, caption, command,
                    description, labels, action, stored_bytes, created_at)
SELECT picture.id, place.id, 1, 'Admin', 2, 'Spammer', '', '/md5add', description, labels, action, 0, created_at
FROM picture JOIN place ON number = picture.id * 31 % 997 WHERE source = 'report';

COMMIT;
