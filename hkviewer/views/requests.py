"""From a scenario to the view that it asks for, and from a view to the work that it needs."""

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import suggest
from hkviewer.kernels.raster import DIMMED
from hkviewer.playback.snapshot import Palette, SnapshotRequest
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.theme import Theme, mixed
from hkviewer.views.layers import LAYERS, shown_layers, usual_layers
from hkviewer.views.view_spec import ViewSpec


def usual_view(scenario: Scenario) -> ViewSpec:
    """Return the view that `scenario` opens with. Names that are not known are left out."""
    view = scenario.view
    layers = (usual_layers(scenario) | set(view.show)) - set(view.hide)
    curves = tuple(name for name in view.curves if name in MEASURES)
    return ViewSpec(frozenset(layers & set(LAYERS)), curves=curves, colour=view.colour)


def unknown_in_view(scenario: Scenario) -> str:
    """Return a message on the first name in the `[view]` of `scenario` that is unknown, if any."""
    for field, known in (("show", LAYERS), ("hide", LAYERS), ("curves", MEASURES)):
        for name in getattr(scenario.view, field):
            if name not in known:
                return f"view.{field} has '{name}', which is left out. {suggest(name, known)}"
    return ""


def _argb(colour: str) -> int:
    return 0xFF000000 | int(colour[-6:], 16)


def request_for(
    scenario: Scenario, theme: Theme, spec: ViewSpec, pixels: tuple[float, float] = (0, 0)
) -> SnapshotRequest:
    """Return what is needed to draw `scenario` in `theme` as `spec` says.

    The compass is so many `pixels` wide and high on the device.
    """
    sides = theme.sides(scenario.all_parties) | {DIMMED: mixed(theme.plot, theme.muted, 0.3)}
    palette = Palette(
        tuple((side, _argb(colour)) for side, colour in sides.items()),
        tuple(map(_argb, theme.classes(spec.colour, len(scenario.voters.groups)))),
        _argb(theme.voters),
        _argb(theme.plot),
    )
    shown = list(shown_layers(spec.layers, scenario.space))
    plain = not scenario.all_parties and spec.colour in ("allegiance", "vote")
    return SnapshotRequest(
        spec.axes,
        (round(pixels[0]), round(pixels[1])),
        palette._replace(classes=(palette.plain,)) if plain else palette,
        frozenset(layer.task for layer in shown if layer.task),
        any(layer.needs_mean_field for layer in shown),
        spec.zoom,
        "none" if plain else spec.colour,
        spec.follow,
        "side-by-side" in spec.layers,
        frozenset(n for n in spec.curves if MEASURES[n].on_demand and "diagnostics" in spec.layers),
        lines=any(layer.needs_lines for layer in shown),
    )
