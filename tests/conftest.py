import io
import json
import os
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from dartwatch import load_table
from dartwatch.cli.main import run
from dartwatch.simulation.ocean import Solver
from tests.support.needs import ROOT, RealData
from tests.support.rig import Rig
from tests.support.sealed import sitecustomize
from tests.support.toy import write_toy

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.register_profile("long", settings.get_profile("quick"), max_examples=3000)


def pytest_addoption(parser):
    parser.addoption(
        "--long", action="store_true", help="200 kills, 2,000 polls, and more of everything"
    )


def pytest_configure(config):
    threadpool_limits(1, "blas")  # as the program does
    if not config.getoption("--long"):
        config.option.markexpr = f"({config.option.markexpr or 'not slow'}) and not long"
    settings.load_profile("long" if config.getoption("--long") else "quick")


@pytest.fixture(autouse=True, scope="session")
def _sealed(tmp_path_factory):
    """No test reaches past loopback, or reads the settings of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(sitecustomize.LOG, str(tmp_path_factory.mktemp("sealed") / "hosts"))
        patch.setenv("PYTHONPATH", str(Path(sitecustomize.__file__).parent), prepend=os.pathsep)
        for name in list(os.environ):
            if name.lower().endswith("_proxy") or name.startswith(("DARTWATCH", "NOTIFY_SOCKET")):
                patch.delenv(name)
        base = tmp_path_factory.getbasetemp()  # this run's workers share their waveforms
        base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
        patch.setenv("DARTWATCH_CACHE", str(base / "cache"))
        patch.setenv("COLUMNS", "100")
        yield


@pytest.fixture(autouse=True)
def reached_hosts(_sealed):
    """Fails a test that tried to reach beyond loopback, in any thread or spawned process."""
    log = Path(os.environ[sitecustomize.LOG])

    def take():
        hosts = log.read_text().split() if log.exists() else []
        log.unlink(missing_ok=True)
        return hosts

    yield take
    assert not take(), "the test tried to reach beyond loopback"


@pytest.fixture(scope="session")
def long(request):
    return request.config.getoption("--long")


@pytest.fixture(scope="session")
def shared():
    return RealData(ROOT.parent / "shared")


@pytest.fixture(scope="session")
def aleutians():
    return load_table("aleutians-2016")


@pytest.fixture(scope="session")
def world():
    return load_table("world")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


class Cli:
    """The command line, in this process."""

    def __call__(self, *arguments, code=0):
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err):
            outcome = Outcome(run(list(map(str, arguments))), out.getvalue(), err.getvalue())
        assert outcome.code == code, outcome.err
        return outcome

    def json(self, *arguments, code=0):
        return self(*arguments, "--format", "json", code=code).json

    def refusal(self, *arguments):
        """The one line that bad input must get."""
        (line,) = self(*arguments, code=3).err.splitlines()
        return line


@pytest.fixture(scope="session")
def cli():
    return Cli()


@pytest.fixture
def rig(tmp_path):
    with Rig(tmp_path) as made:
        yield made
        made.assert_no_secret_was_written()


@pytest.fixture(scope="session")
def toy(tmp_path_factory):
    """A recipe for a small made-up ocean."""
    return write_toy(tmp_path_factory.mktemp("toy"))


@pytest.fixture(scope="session")
def toy_table(toy, cli) -> Path:
    cli("table", "build", toy, "--out", toy.with_suffix(".nc"))
    return toy.with_suffix(".nc")


@pytest.fixture
def runs(monkeypatch):
    """Counts the solver's runs."""
    made, run = [], Solver.run
    monkeypatch.setattr(Solver, "run", lambda *given: made.append(1) or run(*given))
    return made
