-- Notices and beliefs that many receivers have alike are stored once, as zlib-compressed JSON.
-- `deliveries.notices` and `memory.value` then hold the digest in place of the JSON.
CREATE TABLE contents (digest TEXT PRIMARY KEY, value BLOB NOT NULL);
-- That a receiver has missed a message is now part of its belief.
REPLACE INTO memory
SELECT 'told to ' || substr(name, 11), '[{"missed_a_message": true}]' FROM memory
WHERE name GLOB 'missed by *';
DELETE FROM memory WHERE name GLOB 'missed by *';
-- Addresses that refuse a message are now retried, so `refusal` is no longer written.
UPDATE deliveries SET state = 'partly refused' WHERE state = 'sent' AND refusal != '';
UPDATE deliveries SET error = refusal WHERE error = '';
