CREATE TABLE memory (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE changes (
    id INTEGER PRIMARY KEY, time REAL NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
    state TEXT NOT NULL, detail TEXT NOT NULL
);
CREATE INDEX changes_by_subject ON changes (kind, subject, id);
CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY AUTOINCREMENT, time REAL NOT NULL, receiver TEXT NOT NULL,
    headline TEXT NOT NULL, notices TEXT NOT NULL, state TEXT NOT NULL DEFAULT 'pending',
    attempts INTEGER NOT NULL DEFAULT 0, not_before REAL NOT NULL DEFAULT 0, owed TEXT,
    error TEXT NOT NULL DEFAULT '', refusal TEXT NOT NULL DEFAULT ''
);
CREATE INDEX deliveries_by_receiver ON deliveries (receiver, state);
CREATE TABLE silences (
    id INTEGER PRIMARY KEY AUTOINCREMENT, starts REAL NOT NULL, ends REAL NOT NULL,
    buoy TEXT, site TEXT, zone TEXT, note TEXT NOT NULL
);
