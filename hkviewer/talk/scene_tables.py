"""Reading a scene from its [[scenes]] table in a talk's file, and writing it as one."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from hkviewer.analysis.influence import Agent
from hkviewer.errors import InputError, brief
from hkviewer.files.loading import read_scenario
from hkviewer.playback.zoom import Zoom, parse_zoom
from hkviewer.scenario import edits, fields
from hkviewer.scenario.events import Event
from hkviewer.scenario.fields import TOP_LEVEL, Table
from hkviewer.scenario.io.event_tables import flatten
from hkviewer.scenario.parameters import number
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import expand_home
from hkviewer.talk.scene import LONGEST_NOTES, LONGEST_TITLE, USUAL_SECONDS, Scene, checked_scene
from hkviewer.views.view_spec import USUAL_AXES, ViewSpec

_KEYS = (
    "scenario",
    "set",
    "title",
    "start",
    "end",
    "seconds",
    "notes",
    "captions",
    "poster",
    "sliders",
    "zoom",
    "axes",
    "follow",
)
_LONGEST_FILE_NAME = 1000
_LONGEST_SLIDER_KEY = 200
_CAPTIONS_EXAMPLE = '[[0, "Watch the middle."]]'


def read_scene(data: Any, folder: Path) -> Scene:
    """Return the scene in the table `data`, or raise InputError. Files are sought in `folder`."""
    if not isinstance(data, dict):
        raise InputError(f"it cannot be {brief(data)}", mend="head each scene with [[scenes]].")
    table = Table(data, where=TOP_LEVEL, known=_KEYS)

    scenario = _read_scenario(table["scenario"], folder)
    if "set" in table:
        scenario = _with_settings(scenario, table["set"])
    if "captions" in table:
        scenario = _with_captions(scenario, _read_list(table, "captions", _CAPTIONS_EXAMPLE))

    axes = _read_axes(table)
    zoom = _read_zoom(table, scenario)
    usual_start, usual_end = zoom.time or (0.0, scenario.run.duration)
    slider_keys = _read_list(table, "sliders", example='["model.r_pv"]')
    scene = Scene(
        scenario=scenario,
        title=table.text("title", default=scenario.title, limit=LONGEST_TITLE),
        start=table.number("start", default=usual_start),
        end=table.number("end", default=usual_end),
        seconds=table.number("seconds", default=USUAL_SECONDS),
        notes=table.text("notes", limit=LONGEST_NOTES),
        poster=table.number("poster") if "poster" in table else None,
        sliders=_distinct_sliders(slider_keys),
        view=ViewSpec(axes=axes, zoom=zoom, follow=_read_follow(table)),
    )
    return checked_scene(scene)


def scene_table(scene: Scene) -> dict[str, Any]:
    """Return the keys of `scene`, apart from its scenario, as `read_scene` takes them."""
    table: dict[str, Any] = {
        "title": scene.title,
        "start": scene.start,
        "end": scene.end,
        "seconds": scene.seconds,
    }
    if scene.notes:
        table["notes"] = scene.notes
    if scene.poster is not None:
        table["poster"] = scene.poster
    if scene.sliders:
        table["sliders"] = scene.sliders
    if scene.zoom:
        table["zoom"] = _zoom_table(scene.zoom)
    if scene.axes != USUAL_AXES:
        table["axes"] = [axis + 1 for axis in scene.axes]
    if scene.follow is not None:
        table["follow"] = scene.follow
    return table


def _zoom_table(zoom: Zoom) -> dict[str, tuple[float, float]]:
    table = {}
    if zoom.time:
        table["time"] = zoom.time
    for axis, span in zoom.issues:
        table[f"x{axis + 1}"] = span
    return table


def _read_scenario(value: Any, folder: Path) -> Scenario:
    """Return the scenario that a scene names or holds. From Python, it may be a `Scenario`."""
    if isinstance(value, Scenario):
        return value
    if not isinstance(value, str | dict):
        raise InputError(
            f"cannot be {brief(value)}",
            key="scenario",
            mend="give a preset's name, a file's name, or a table.",
        )

    try:
        if isinstance(value, dict):
            return Scenario.from_dict(value)
        name = fields.text(value, "its name", limit=_LONGEST_FILE_NAME)
        if name in preset_names():
            return read_scenario(name)
        return read_scenario(_file_named(name, folder))
    except InputError as error:
        raise error.within("scenario") from None


def _file_named(name: str, folder: Path) -> Path:
    """Return the file that a scene names: in the talk's folder, unless the name starts with ~."""
    path = folder / name
    if name.startswith("~") and not os.path.exists(path):
        return folder / expand_home(name)  # If that is absolute, the folder drops out.
    if str(path).startswith("~"):
        return path.absolute()  # This tilde is part of a name, and must not be expanded later.
    return path


def _with_settings(scenario: Scenario, settings: Any) -> Scenario:
    if not isinstance(settings, dict):
        raise InputError(
            "must name keys and values", key="set", mend='write it like { "model.r_pv" = 0.5 }.'
        )
    try:
        return scenario.replace(dict(flatten(settings)))
    except InputError as error:
        raise error.within("set") from None


def _with_captions(scenario: Scenario, captions: list[Any]) -> Scenario:
    """Return `scenario` with the scene's captions in place of its own."""
    events = [replace(event, caption="") for event in scenario.events if event.action]
    events += [_caption_event(caption) for caption in captions]
    return edits.with_events(scenario, events)


def _caption_event(caption: Any) -> Event:
    """Return the event for a caption that is written as [time, text]."""
    is_pair = isinstance(caption, list | tuple) and len(caption) == 2
    if not is_pair or not caption[1]:
        raise InputError(
            f"cannot hold {brief(caption)}",
            key="captions",
            mend=f"give each a time and a text, like {_CAPTIONS_EXAMPLE}.",
        )
    time = number(caption[0], "a caption's time")
    text = fields.text(caption[1], "a caption", limit=fields.MAX_CAPTION_LENGTH)
    return Event(time, caption=text)


def _read_axes(table: Table) -> tuple[int, int]:
    """Return the axes counted from 0. The file counts them from 1."""
    values = _read_list(table, "axes", example="[1, 3]")
    issue_numbers = [int(number(value, "axes", low=1, whole=True)) for value in values]
    if not issue_numbers:
        return USUAL_AXES
    if len(issue_numbers) != 2:
        raise InputError("must be two issues", key="axes", mend="write it like [1, 3].")
    across, up = issue_numbers
    return across - 1, up - 1


def _read_zoom(table: Table, scenario: Scenario) -> Zoom:
    try:
        return parse_zoom(table.data.get("zoom") or {}, scenario.space)
    except InputError as error:
        without_flags = error.describe(lambda name: name.plain)  # A file has no --zoom.
        raise InputError(without_flags, value=error.value) from None


def _read_follow(table: Table) -> Agent | None:
    """Return whom the view follows: a party by its name, a voter by index, or None."""
    if "follow" not in table:
        return None
    follow = table["follow"]
    if isinstance(follow, str):
        return follow
    return int(table.number("follow", whole=True))


def _distinct_sliders(values: list[Any]) -> tuple[str, ...]:
    """Return the sliders' keys in their order, each only once."""
    keys = []
    for value in values:
        key = fields.text(value, "sliders", limit=_LONGEST_SLIDER_KEY)
        if key not in keys:
            keys.append(key)
    return tuple(keys)


def _read_list(table: Table, key: str, example: str) -> list[Any]:
    """Return the list at `key`, which is empty if it is missing. An error shows the `example`."""
    value = table.data.get(key) or []
    if not isinstance(value, list | tuple):
        raise InputError("must be a list", key=key, value=value, mend=f"write it like {example}.")
    return list(value)
