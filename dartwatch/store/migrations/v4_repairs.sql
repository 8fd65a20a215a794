-- The day on which a silenced buoy is to be repaired, as 2025-06-13.
ALTER TABLE silences ADD COLUMN repair_due TEXT;
