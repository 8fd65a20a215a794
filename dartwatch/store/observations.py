"""What the service has seen of the buoys, from poll to poll."""

import sqlite3

from dartwatch.observation.evidence import LastSeen, PollEvidence, Recollection
from dartwatch.store.records import recall, remember

_LAST_SEEN, _EVIDENCE = "last seen", "evidence"


def load(db: sqlite3.Connection) -> Recollection:
    """Return what the polls so far have shown."""
    evidence = recall(db, _EVIDENCE, PollEvidence) or PollEvidence()
    return Recollection(evidence, recall(db, _LAST_SEEN, LastSeen))


def save(db: sqlite3.Connection, seen: Recollection) -> None:
    """Keep what the polls so far have shown."""
    remember(db, _EVIDENCE, seen.evidence)
    if seen.last_seen:
        remember(db, _LAST_SEEN, seen.last_seen)
