CREATE TABLE unreadable (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, value BLOB, told INTEGER NOT NULL DEFAULT 0
);
-- Format 1 never tried again what was refused by the last few addresses of a list.
UPDATE deliveries SET state = 'sent' WHERE state = 'refused' AND owed IS NOT NULL;
-- From now on, `refusal` is only for what some addresses refuse while others take it.
UPDATE deliveries SET refusal = '' WHERE state = 'refused';
