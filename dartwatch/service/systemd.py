"""The sd_notify protocol: a datagram to the socket that systemd names."""

import contextlib
import os
import socket


def notify(state: str) -> None:
    """Tell systemd of a state such as `READY=1`. Outside systemd, this does nothing."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with (
            socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender,
            contextlib.suppress(OSError),
        ):
            sender.setblocking(False)
            sender.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)


def watchdog_s() -> float | None:
    """Return how long systemd waits to hear from this process, if it does."""
    micros, pid = os.environ.get("WATCHDOG_USEC", ""), os.environ.get("WATCHDOG_PID")
    return int(micros) / 1e6 if micros.isdecimal() and pid in (None, str(os.getpid())) else None
