"""Keep a test on loopback. Python imports this at start-up in each process that a test spawns.

A refusal is also written to a file, because the product may take it for a network fault and go on.
"""

import os
import socket
import sys
from pathlib import Path

LOG = "SEALED_LOG"
_LOCAL = None, "", "localhost", "127.0.0.1", "::1", "0.0.0.0", "::"


def _host(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        return arguments[0]
    sends = event == "socket.sendto" or (
        event == "socket.connect" and arguments[0].type != socket.SOCK_DGRAM
    )
    return arguments[1][0] if sends and isinstance(arguments[1], tuple) else None


def _refuse_other_hosts(event, arguments):
    if (host := _host(event, arguments)) not in _LOCAL:
        if LOG in os.environ:
            with Path(os.environ[LOG]).open("a") as log:
                log.write(f"{host}\n")
        raise PermissionError(f"a test tried to reach {host}")


sys.addaudithook(_refuse_other_hosts)
