"""A path may start with ~ wherever one is taken, and other names with a tilde stay as they are."""

import inspect
import os
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.files.toml_files import is_talk
from hkviewer.folders import state_folder
from hkviewer.storage import expand_home, make_folder
from tests.helpers import small

TINY = {"size": (64, 64)}
SHORT = {"size": (64, 64), "fps": 1, "seconds": 1}
VARY = {"model.sigma_v": (0, 0.1, 2)}
POLL = "view\n1\n2\n4\n5\n"
PARTIES = "name,view\nA,2\nB,4\n"


def brief_run():
    return small(**{"voters.count": 20, "run.duration": 1})


def one_scene(scenario):
    return {"scenes": [{"scenario": scenario, "seconds": 1}]}


def public_functions():
    """Every public function, constructor and method, by name."""
    members = {}
    for name in hk.__all__:
        value = getattr(hk, name)
        if not inspect.isclass(value):
            members[name] = value
            continue
        members[name] = value.__init__
        for method_name, method in inspect.getmembers(value):
            if not method_name.startswith("_"):
                members[f"{name}.{method_name}"] = method
    return {name: member for name, member in members.items() if inspect.isfunction(member)}


def takers_of_paths():
    """The names of the public functions that have a path among their arguments."""
    functions = public_functions()
    return {name for name in functions if "PathLike" in str(inspect.signature(functions[name]))}


def calls_with_home_paths(path_type):
    """A call of each function that takes a path, by name. Some read what earlier ones wrote."""

    def at(name):
        return path_type(f"~/{name}")

    run = at("run.toml")
    return {
        "Scenario.save": lambda: brief_run().save(run),
        "load": lambda: hk.load(run),
        "Simulation": lambda: hk.Simulation(run),
        "MeanField": lambda: hk.MeanField(run, cells=32),
        "equilibrium": lambda: hk.equilibrium(run, cells=32),
        "ensemble": lambda: hk.ensemble(run, runs=2),
        "save_data": lambda: hk.save_data(run, at("run.h5")),
        "record": lambda: hk.record(at("run.h5")).load().close(),
        "save_figure": lambda: hk.save_figure(at("run.h5"), at("a.png"), compare=run, **TINY),
        "save_movie": lambda: hk.save_movie(at("a.png"), at("frames.png"), compare=run, **SHORT),
        "show_movie": lambda: hk.show_movie(run, **SHORT),
        "run_sweep": lambda: hk.run_sweep(run, VARY, output=at("sweep.csv")),
        "save_sweep_figure": lambda: hk.save_sweep_figure(at("sweep.csv"), at("b.svg"), **TINY),
        "Talk.from_dict": lambda: hk.Talk.from_dict(one_scene("run.toml"), path_type("~")),
        "Talk.save": lambda: hk.Talk.from_dict(one_scene("~/run.toml")).save(at("talk.toml")),
        "load_talk": lambda: hk.load_talk(at("talk.toml")),
        "save_talk": lambda: hk.save_talk(at("talk.toml"), at("talk.mp4"), fps=1, **TINY),
        "import_survey": lambda: hk.import_survey(
            at("poll.csv"),
            {"view": (1, 5)},
            parties=at("parties.csv"),
            party_name="name",
            party_columns={"view": (1, 5)},
        ),
    }


def test_no_function_that_takes_a_path_is_left_untried():
    calls = calls_with_home_paths(str)
    assert takers_of_paths() <= calls.keys()


@pytest.mark.parametrize("path_type", [str, Path])
def test_the_whole_interface_takes_paths_in_the_home_folder(path_type, home, qapp):
    (home / "poll.csv").write_text(POLL)
    (home / "parties.csv").write_text(PARTIES)

    for call in calls_with_home_paths(path_type).values():
        call()

    written = {"run.h5", "a.png", "frames-0001.png", "sweep.sweep.toml", "b.svg", "talk.mp4"}
    assert written <= set(os.listdir(home))
    assert not os.listdir()


def test_commands_take_paths_that_the_shell_has_not_expanded(cli, home, qapp):
    (home / "poll.csv").write_text(POLL)
    brief_run().save("~/run.toml")
    cli("import", "~/poll.csv", "--column", "view=1:5", "--output=~/poll.toml")
    cli("run", "~/run.toml", "--output=~/run.csv")
    cli("figure", "~/run.toml", "--compare=~/run.toml", "--output=~/a.pdf")
    cli("ensemble", "~/run.toml", "--runs=2", "--output=~/runs.csv")
    cli("sweep", "~/run.toml", "--vary=model.sigma_v=0:1:2", "-o", "~/s.csv", "--figure=~/s.svg")
    assert {"poll.toml", "run.csv", "a.pdf", "runs.csv", "s.csv", "s.svg"} <= set(os.listdir(home))
    assert not os.listdir()


def test_a_talk_in_another_folder_names_a_file_at_home(home):
    brief_run().save(home / "run.toml")
    Path("talks").mkdir()
    Path("talks/a.toml").write_text('talk = 1\n[[scenes]]\nscenario = "~/run.toml"\n')
    assert hk.load_talk("talks/a.toml").scenes[0].scenario == brief_run()


def test_a_talk_at_home_is_known_as_one(home):
    hk.Talk("Empty").save(home / "a.toml")
    assert is_talk("~/a.toml")


def test_the_folder_for_settings_may_be_at_home(home, monkeypatch):
    monkeypatch.setenv("HKVIEWER_HOME", "~/settings")
    assert state_folder() == home / "settings"


def test_a_new_folder_is_made_at_home(home):
    assert make_folder("~/figures/paper") == home / "figures" / "paper"
    assert not os.listdir()


@pytest.mark.parametrize("name", ["~notes.toml", "~$book.toml", "~root", "a~/b.toml", "./~/b.toml"])
def test_other_names_with_a_tilde_are_files_here(name, home):
    Path(name).parent.mkdir(exist_ok=True)
    brief_run().save(name)
    assert Path(name).is_file()
    assert hk.load(name) == brief_run()
    assert hk.Talk.from_dict(one_scene(name)).scenes[0].scenario == brief_run()
    assert not os.listdir(home)


@pytest.fixture
def root():
    """The entry of the one user whom every Unix has."""
    return pytest.importorskip("pwd").getpwuid(0)


def test_a_named_user_is_expanded(root):
    name = f"~{root.pw_name}"
    assert expand_home(f"{name}/a.toml") == Path(root.pw_dir, "a.toml")


def test_a_named_user_is_not_expanded_if_a_folder_here_has_that_name(root):
    name = f"~{root.pw_name}"
    Path(name).mkdir()
    assert expand_home(f"{name}/a.toml") == Path(name, "a.toml")
