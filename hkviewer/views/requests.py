"""From a scenario to the view that it asks for, and from a view to the work that it needs."""

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import suggest
from hkviewer.kernels.raster import DIMMED
from hkviewer.playback.colouring import BY_PARTY
from hkviewer.playback.snapshot import Palette, SnapshotRequest
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.theme import Theme, mixed
from hkviewer.views.layers import LAYERS, shown_layers, usual_layers
from hkviewer.views.view_spec import ViewSpec

_OPAQUE = 0xFF000000


def usual_view(scenario: Scenario) -> ViewSpec:
    """Return the view that `scenario` opens with. Names that are not known are left out."""
    table = scenario.view
    wanted_layers = usual_layers(scenario).union(table.show).difference(table.hide)
    return ViewSpec(
        layers=wanted_layers.intersection(LAYERS),
        curves=tuple(name for name in table.curves if name in MEASURES),
        colour=table.colour,
    )


def unknown_in_view(scenario: Scenario) -> str:
    """Return a message on the first unknown name in the scenario's `[view]` table, or ""."""
    table = scenario.view
    for key, names, known in (
        ("show", table.show, list(LAYERS)),
        ("hide", table.hide, list(LAYERS)),
        ("curves", table.curves, list(MEASURES)),
    ):
        for name in names:
            if name not in known:
                return f"view.{key} has '{name}', which is left out. {suggest(name, known)}"
    return ""


def _argb(colour: str) -> int:
    """Return the opaque pixel of a colour whose text ends in its six digits, rrggbb."""
    return _OPAQUE | int(colour[-6:], 16)


def _palette(scenario: Scenario, theme: Theme, colouring: str) -> Palette:
    """Return the voters' colours. DIMMED is for those who are not a followed agent's neighbours."""
    sides = theme.sides(scenario.all_parties) | {DIMMED: mixed(theme.plot, theme.muted, 0.3)}
    classes = theme.classes(colouring, len(scenario.voters.groups))
    return Palette(
        sides=tuple((side, _argb(colour)) for side, colour in sides.items()),
        classes=tuple(_argb(colour) for colour in classes),
        plain=_argb(theme.voters),
        background=_argb(theme.plot),
    )


def request_for(
    scenario: Scenario, theme: Theme, spec: ViewSpec, pixels: tuple[float, float] = (0, 0)
) -> SnapshotRequest:
    """Return what a snapshot must hold for `scenario` to be drawn as `spec` says.

    `pixels` is the width and height of the compass, the chart of two issues, on the device.
    """
    colouring = spec.colour
    palette = _palette(scenario, theme, colouring)
    if colouring in BY_PARTY and not scenario.all_parties:
        colouring = "none"
        palette = palette._replace(classes=(palette.plain,))

    costly_measures: frozenset[str] = frozenset()
    if "diagnostics" in spec.layers:
        costly_measures = frozenset(name for name in spec.curves if MEASURES[name].on_demand)

    layers = list(shown_layers(spec.layers, scenario.space))
    width, height = pixels
    return SnapshotRequest(
        axes=spec.axes,
        pixels=(round(width), round(height)),
        palette=palette,
        tasks=frozenset(layer.task for layer in layers if layer.task),
        mean_field=any(layer.needs_mean_field for layer in layers),
        zoom=spec.zoom,
        colour=colouring,
        follow=spec.follow,
        side_by_side="side-by-side" in spec.layers,
        measures=costly_measures,
        lines=any(layer.needs_lines for layer in layers),
    )
