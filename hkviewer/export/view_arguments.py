"""From the arguments of `save_movie` and `save_figure` to the `ViewSpec` that they describe.

Those functions and their flags call a view's layers `panels`.
"""

from collections.abc import Iterable, Mapping
from numbers import Integral

from hkviewer.analysis.influence import Agent
from hkviewer.errors import InputError, warn
from hkviewer.playback.zoom import parse_zoom
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.requests import unknown_in_view, usual_view
from hkviewer.views.view_spec import ViewSpec

ZoomRanges = str | Mapping[str, tuple[float, float]] | None


def view_from_arguments(
    scenario: Scenario,
    *,
    panels: Iterable[str] | None,
    axes: tuple[int, int],
    zoom: ZoomRanges,
    follow: Agent | None,
    colour: str | None,
    curves: Iterable[str] | None,
    printed: bool = False,
) -> ViewSpec:
    """Return the scenario's usual view, changed by each argument that is given.

    If it is to be `printed`, it lacks the layers that print leaves out.
    """
    if warning := unknown_in_view(scenario):
        warn(warning)
    if isinstance(curves, Mapping):
        raise InputError(
            "takes only the names of built-in measures",
            key="curves",
            mend="for a measure of your own, plot the result of hk.record or hk.ensemble instead.",
        )
    usual = usual_view(scenario)

    layers = usual.layers
    if curves:
        layers |= {"diagnostics"}  # That is the layer which plots them.
    if panels is not None:
        layers = _layers_named(panels, usual_layers=layers)
    elif printed:
        layers -= _repeated_by_curves(scenario)
    if printed:
        layers -= {"title"}

    if isinstance(follow, Integral):
        follow = int(follow)  # It may be one of NumPy's integers.
    return ViewSpec(
        layers=layers,
        axes=axes,
        curves=usual.curves if curves is None else _as_names(curves),
        colour=colour or usual.colour,
        zoom=parse_zoom(zoom or {}, scenario.space),
        follow=follow,
    )


def _layers_named(panels: Iterable[str], usual_layers: frozenset[str]) -> frozenset[str]:
    """Return the layers that `panels` names, as a list or as text with commas.

    If any name has a plus, as in "+clusters,hull", all of them are added to the `usual_layers`.
    """
    if isinstance(panels, str):
        panels = panels.split(",")
    words = [word.strip() for word in panels]
    named_layers = frozenset(word.lstrip("+ ") for word in words) - {""}
    if any(word.startswith("+") for word in words):
        return usual_layers | named_layers
    return named_layers


def _repeated_by_curves(scenario: Scenario) -> set[str]:
    """Return the layers that only repeat what the curves show: the scores, and in 1D the time."""
    if scenario.space.dimensions == 1:
        return {"scoreboard", "clock"}
    return {"scoreboard"}


def _as_names(curves: Iterable[str]) -> tuple[str, ...]:
    if isinstance(curves, str):
        return (curves,)
    return tuple(curves)
