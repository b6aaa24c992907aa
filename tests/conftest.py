import os
import signal
import threading

import pytest
from hypothesis import HealthCheck, settings

from hkviewer.kernels.parallel import cores
from hkviewer.strategies.registry import BUILT_IN, STRATEGIES

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# A shell starts background jobs deaf to Ctrl+C, and the tests of interrupts would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """The cores that we may use. In a container, xdist would count all those of the host."""
    return cores()


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Each test has folders of its own, away from the user's settings, and leaks no thread."""
    monkeypatch.setenv("HKVIEWER_HOME", str(tmp_path / "home"))
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    yield
    ours = [thread for thread in threading.enumerate() if thread.name.startswith("hkviewer")]
    for thread in ours:
        thread.join(30)
    assert not [thread.name for thread in ours if thread.is_alive()]


@pytest.fixture(autouse=True)
def only_built_in_strategies():
    yield
    for name in STRATEGIES.keys() - BUILT_IN.keys():
        del STRATEGIES[name]


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "person"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.setenv("USERPROFILE", str(folder))
    return folder


@pytest.fixture
def cli(capsys):
    """Runs a command in this process. Returns its output, or its message if it is to fail."""
    from hkviewer.cli import main

    def run(*arguments, status=0):
        code = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        assert code == status, captured.err
        return captured.err if status else captured.out

    return run
