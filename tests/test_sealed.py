"""The guard that keeps tests on loopback. These raise its events by hand, and send nothing."""

import socket
import subprocess
import sys

import pytest


def test_a_connection_beyond_loopback_is_refused_and_recorded(reached_hosts):
    with socket.socket() as unused, pytest.raises(PermissionError):
        sys.audit("socket.connect", unused, ("elsewhere.invalid", 80))
    assert reached_hosts() == ["elsewhere.invalid"]


def test_so_is_a_name_look_up_in_a_spawned_process(reached_hosts):
    code = "import sys; sys.audit('socket.getaddrinfo', 'elsewhere.invalid', 80, 0, 0, 0)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode
    assert reached_hosts() == ["elsewhere.invalid"]
