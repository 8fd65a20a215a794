"""What an import did, for a terminal."""

from collections import defaultdict

from dartwatch.assessment.network import Network
from dartwatch.history.importing import Batch
from dartwatch.report.history.words import IMPORT_CAUTION
from dartwatch.report.phrases import count, series
from dartwatch.report.terminal import paragraph
from dartwatch.timestamps import stamp

NAMING_HINT = (
    "Where a file does not say, give its buoy with --buoy, and its columns with --time-column and "
    "--height-column."
)


def import_text(batch: Batch, network: Network, is_new: bool, width: int) -> str:
    """Return what was read, what was left out, and how far the result can be trusted."""
    buoys = {file.buoy for file in batch.files}
    start, end = min(f.first_row for f in batch.files), max(f.last_row for f in batch.files)
    texts = [
        f"Imported {count(len(batch.files), 'file')} of {count(len(buoys), 'buoy')}, "
        f"from {stamp(start)} to {stamp(end)}."
    ]
    if not is_new:
        texts.append("All of it had been imported before.")
    if absent := [buoy.id for buoy in network.buoys if buoy.id not in buoys]:
        texts.append(
            f"No file here for {len(absent)} of {len(network.buoys)} buoys: {series(absent, 12)}. "
            "Time that no file covers counts as not observed, and not as down."
        )
    texts += [f"Skipped {line}." for line in skipped_files(batch)]
    if batch.skipped:
        texts.append(NAMING_HINT)
    if archives := [str(file.path) for file in batch.files if file.archive]:
        texts.append(f"Read as the archive of a whole year or month: {series(archives)}.")
    if early := [str(file.path) for file in batch.open_ended()]:
        texts.append(
            f"The rows stop early in {series(early)}, and nothing says when that was saved, so the "
            "time after counts as not observed. If the buoy had failed, give the time with --until."
        )
    if batch.bad_rows:
        texts.append(f"Ignored {count(batch.bad_rows, 'row')} that could not be read.")
    texts += [IMPORT_CAUTION, "`dartwatch history --summary` reports on it."]
    return "\n".join(line for text in texts for line in paragraph(text, width))


def skipped_files(batch: Batch) -> list[str]:
    """Return one line for each cause, with the files that it kept out."""
    by_cause = defaultdict(list)
    for path, cause in batch.skipped.items():
        by_cause[cause].append(str(path))
    return [f"{series(names)}: {cause}" for cause, names in by_cause.items()]
