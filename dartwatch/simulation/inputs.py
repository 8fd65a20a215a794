"""Finding a recipe's input files, and making sure that they are the right ones."""

from pathlib import Path

import pooch
import requests

from dartwatch.errors import DartwatchError
from dartwatch.simulation.recipe import Input


def checksum(path: Path) -> str:
    """Return a file's SHA-256."""
    try:
        return str(pooch.file_hash(path))
    except OSError as error:
        raise DartwatchError(f"cannot read {path}: {error.strerror}") from None


def find_input(what: str, wanted: Input, folder: Path | None, cache: Path) -> Path:
    """Find an input file, and check that it is the one that the recipe means.

    With a `folder` nothing is downloaded. Without one, a download is kept in `cache`.
    """
    if wanted.path and (wanted.path.exists() or not wanted.sha256):
        if wanted.sha256 not in (None, actual := checksum(wanted.path)):
            raise DartwatchError(
                f"{wanted.path} has the wrong checksum: {actual}, not {wanted.sha256}"
            )
        return wanted.path
    assert wanted.sha256
    if folder:
        if not folder.is_dir():
            raise DartwatchError(f"there is no folder {folder}")
        for path in sorted(filter(Path.is_file, folder.iterdir()), key=lambda p: p.stat().st_size):
            if checksum(path) == wanted.sha256:
                return path
        raise DartwatchError(f"no file in {folder} has the checksum of the {what}, {wanted.sha256}")
    if not wanted.url:
        raise DartwatchError(f"the recipe has no url for the {what}; give --inputs FOLDER")
    pooch.get_logger().setLevel("WARNING")
    try:
        kept = pooch.retrieve(
            wanted.url, f"sha256:{wanted.sha256}", wanted.sha256, cache / "inputs"
        )
    except (requests.RequestException, OSError) as error:
        raise DartwatchError(
            f"cannot download the {what} from {wanted.url} ({type(error).__name__}); "
            "save it in a folder and give --inputs FOLDER"
        ) from None
    except ValueError:
        raise DartwatchError(f"{wanted.url} has the wrong checksum, or is no address") from None
    return Path(kept)
