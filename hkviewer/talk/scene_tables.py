"""A scene as a table of a talk's file, in both directions."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from hkviewer.errors import InputError, brief
from hkviewer.files.loading import read_scenario
from hkviewer.playback.zoom import parse_zoom
from hkviewer.scenario import edits, fields
from hkviewer.scenario.events import Event
from hkviewer.scenario.fields import Table
from hkviewer.scenario.io.event_tables import flatten
from hkviewer.scenario.parameters import number
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import expand_home
from hkviewer.talk.scene import USUAL_SECONDS, Scene, checked_scene
from hkviewer.views.view_spec import ViewSpec

_KEYS = "scenario set title start end seconds notes captions poster sliders zoom axes follow"


def _file_named(name: str, folder: Path) -> Path:
    """Return the file that a scene names: in the talk's folder, unless the name starts with ~."""
    path = folder / name
    if name.startswith("~") and not os.path.exists(path):
        return folder / expand_home(name)
    return path.absolute() if str(path).startswith("~") else path


def _scenario(table: Table, folder: Path) -> Scenario:
    given = table["scenario"]
    if not isinstance(given, str | dict | Scenario):
        mend = "give a preset's name, a file's name, or a table."
        raise InputError(f"cannot be {brief(given)}", key="scenario", mend=mend)
    try:
        if isinstance(given, str):
            name = fields.text(given, "its name", 1000)
            source = name if name in preset_names() else _file_named(name, folder)
            scenario = read_scenario(source)
        else:
            scenario = given if isinstance(given, Scenario) else Scenario.from_dict(given)
    except InputError as error:
        raise error.within("scenario") from None
    if "set" not in table:
        return scenario
    if not isinstance(table["set"], dict):
        mend = 'write it like { "model.r_pv" = 0.5 }.'
        raise InputError("must name keys and values", key="set", mend=mend)
    try:
        return scenario.replace(dict(flatten(table["set"])))
    except InputError as error:
        raise error.within("set") from None


def _listed(table: Table, key: str, example: str) -> list[Any]:
    listed = table.data.get(key) or []
    if not isinstance(listed, list | tuple):
        raise InputError("must be a list", key=key, value=listed, mend=f"write it like {example}.")
    return list(listed)


def _with_captions(scenario: Scenario, table: Table) -> Scenario:
    """The scene's own captions take the place of the scenario's."""
    if "captions" not in table:
        return scenario
    events = [replace(event, caption="") for event in scenario.events if event.action]
    example = '[[0, "Watch the middle."]]'
    for pair in _listed(table, "captions", example):
        if not (isinstance(pair, list | tuple) and len(pair) == 2 and pair[1]):
            mend = f"give each a time and a text, like {example}."
            raise InputError(f"cannot hold {brief(pair)}", key="captions", mend=mend)
        time, text = number(pair[0], "a caption's time"), fields.text(pair[1], "a caption", 300)
        events.append(Event(time, caption=text))
    return edits.with_events(scenario, events)


def read_scene(data: Any, folder: Path) -> Scene:
    """Return the scene in the table `data`, or raise InputError. Files are sought in `folder`."""
    if not isinstance(data, dict):
        raise InputError(f"it cannot be {brief(data)}", mend="head each scene with [[scenes]].")
    table = Table(data, "", _KEYS.split())
    scenario = _with_captions(_scenario(table, folder), table)
    axes = [int(number(x, "axes", 1, whole=True)) - 1 for x in _listed(table, "axes", "[1, 3]")]
    if len(axes) not in (0, 2):
        raise InputError("must be two issues", key="axes", mend="write it like [1, 3].")
    try:
        zoom = parse_zoom(data.get("zoom") or {}, scenario.space)
    except InputError as error:
        raise InputError(error.describe(lambda name: name.plain), value=error.value) from None
    start, end = zoom.time or (0.0, scenario.run.duration)
    sliders = _listed(table, "sliders", '["model.r_pv"]')
    follow = data.get("follow")
    return checked_scene(
        Scene(
            scenario,
            table.text("title", scenario.title, 200),
            table.number("start", start),
            table.number("end", end),
            table.number("seconds", USUAL_SECONDS),
            table.text("notes", limit=20_000),
            table.number("poster") if "poster" in table else None,
            tuple(dict.fromkeys(fields.text(key, "sliders", 200) for key in sliders)),
            ViewSpec(
                zoom=zoom,
                axes=(axes[0], axes[1]) if axes else (0, 1),
                follow=follow
                if isinstance(follow, str | None)
                else int(table.number("follow", whole=True)),
            ),
        )
    )


def scene_table(scene: Scene) -> dict[str, Any]:
    """Return the keys of `scene`, apart from its scenario, as `read_scene` takes them."""
    zoom = {f"x{axis + 1}": span for axis, span in scene.zoom.issues}
    optional = {
        "notes": scene.notes or None,
        "poster": scene.poster,
        "sliders": scene.sliders or None,
        "zoom": ({"time": scene.zoom.time} if scene.zoom.time else {}) | zoom or None,
        "axes": None if scene.axes == (0, 1) else [axis + 1 for axis in scene.axes],
        "follow": scene.follow,
    }
    always = {key: getattr(scene, key) for key in ("title", "start", "end", "seconds")}
    return always | {key: value for key, value in optional.items() if value is not None}
