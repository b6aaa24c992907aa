"""Whatever takes a scenario also takes a path or a preset's name."""

import pytest

import hkviewer as hk
from tests.helpers import small


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "a.toml"
    small().save(path)
    return path


def test_a_simulation_takes_a_path(path):
    assert hk.Simulation(path).scenario == small()


def test_a_mean_field_takes_a_preset():
    assert hk.MeanField("party-base").density.shape == (256,)


def test_equilibrium_takes_a_path(path):
    assert hk.equilibrium(path).converged


def test_save_data_takes_a_path(path):
    hk.save_data(path, "a.h5")
    assert hk.load("a.h5") == small()


def test_save_figure_takes_a_path_and_a_preset_to_compare(path, qapp):
    hk.save_figure(path, "a.png", size=(320, 180), compare="party-base")
    assert hk.load("a.png") == small()


def test_a_sweep_takes_a_path_as_text(path):
    assert len(hk.run_sweep(str(path), {"model.r_pv": [0.1]})) == 1


def test_a_misspelt_preset_gets_a_suggestion():
    with pytest.raises(hk.InputError, match="party-base"):
        hk.Simulation("party-bass")


def test_any_other_type_is_refused():
    with pytest.raises(TypeError, match="not dict"):
        hk.Simulation({})
