-- The first releases did not note that the clock was set back. Such a run of polls is known to have
-- lasted until its last change, so it gets an end there. Doubling the IDs makes room for that row.
CREATE TEMP TABLE set_back AS
SELECT id FROM (
    SELECT id, time, lag(time) OVER runs AS last_time, lag(state) OVER runs AS last_state
    FROM changes WHERE kind = 'feed' AND subject = 'ndbc' WINDOW runs AS (ORDER BY id)
) WHERE time < last_time AND last_state != 'off';
UPDATE changes SET id = -2 * id WHERE EXISTS (SELECT * FROM set_back);
UPDATE changes SET id = -id WHERE id < 0;
INSERT INTO changes
SELECT 2 * id - 1, (SELECT time FROM changes WHERE id < 2 * set_back.id ORDER BY id DESC LIMIT 1),
    'feed', 'ndbc', 'off', 'the clock was set back'
FROM set_back;
DROP TABLE set_back;
