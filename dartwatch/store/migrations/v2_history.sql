-- What imported files show of each buoy. Rows are only added.
CREATE TABLE imported_evidence (
    buoy TEXT NOT NULL, kind TEXT NOT NULL, starts REAL NOT NULL, ends REAL NOT NULL,
    PRIMARY KEY (buoy, kind, starts, ends)
) WITHOUT ROWID;
-- The states that follow from that evidence. Each import writes them anew.
CREATE TABLE imported_spans (
    kind TEXT NOT NULL, subject TEXT NOT NULL, starts REAL NOT NULL, ends REAL NOT NULL,
    state TEXT NOT NULL, detail TEXT NOT NULL,
    PRIMARY KEY (kind, subject, ends)
) WITHOUT ROWID;
