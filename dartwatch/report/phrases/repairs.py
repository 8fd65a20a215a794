"""What the operator has said about the repair of a buoy."""

from datetime import date, datetime

from dartwatch.observation.model import BuoyState


def day(when: date, now: datetime) -> str:
    """Return `14 January`, with the year unless the day is within half a year of now."""
    year = f" {when.year}" if abs((when - now.date()).days) > 183 else ""
    return f"{when.day} {when:%B}{year}"


def repair_plan(buoy: BuoyState, now: datetime) -> str:
    """Return `repair due 14 January ("ship booked")`, or as much of that as is known."""
    note = buoy.repair_note or buoy.note
    if buoy.repair_due is None:
        return note and f'"{note}"'
    verb = "was due" if buoy.repair_due < now.date() else "due"
    return f"repair {verb} {day(buoy.repair_due, now)}" + (note and f' ("{note}")')


def repair_sentence(buoy: BuoyState, now: datetime) -> str:
    """Return `Buoy 46414: repair due 14 January ("ship booked").`, or "" if nothing is known."""
    plan = repair_plan(buoy, now)
    return plan and f"Buoy {buoy.id}: {plan}."
