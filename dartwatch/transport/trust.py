"""The certificate authorities that every connection trusts, whatever library makes it."""

import os
import ssl
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import requests.utils

from dartwatch.errors import DartwatchError

_BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")


def tls_context(ca_file: Path | None = None) -> ssl.SSLContext:
    """Return a context that checks the server's name, and its chain up to a trusted authority."""
    # Not create_default_context: from Python 3.13 it refuses private authorities that 3.12 takes.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    for path in _authorities(ca_file):
        try:
            if path.is_dir():
                context.load_verify_locations(capath=path)
            else:
                context.load_verify_locations(cafile=path)
        except OSError:
            raise DartwatchError(f"cannot read certificates from {path}") from None
    return context


@contextmanager
def bundle(ca_file: Path | None = None) -> Iterator[Path]:
    """Yield the same authorities in one file, for a library that takes a path and not a context."""
    paths = _authorities(ca_file)
    with ExitStack() as stack:
        try:
            joined = Path(stack.enter_context(tempfile.TemporaryDirectory()), "authorities.pem")
            joined.write_bytes(b"\n".join(map(_certificates, paths)))
        except OSError:  # the news that the disk is full must still get out
            joined = paths[0]
        yield joined


def _certificates(path: Path) -> bytes:
    files = path.glob("*.[0-9]") if path.is_dir() else [path]  # OpenSSL's hashed names
    return b"\n".join(file.read_bytes() for file in files if os.access(file, os.R_OK))


def _authorities(ca_file: Path | None) -> list[Path]:
    """Return `ca_file` alone, or else the environment's bundles and the system's store."""
    if ca_file:
        return [ca_file]
    system = ssl.get_default_verify_paths()  # this follows SSL_CERT_FILE and SSL_CERT_DIR
    names = [*map(os.environ.get, _BUNDLE_VARIABLES), system.cafile, system.capath]
    if not _system_has_store(system):
        names.append(requests.utils.DEFAULT_CA_BUNDLE_PATH)
    return [Path(name) for name in names if name and Path(name).exists()]


def _system_has_store(system: ssl.DefaultVerifyPaths) -> bool:
    return Path(system.openssl_cafile).is_file() or any(Path(system.openssl_capath).glob("*.0"))
