"""Making a scene of a talk from what is on screen."""

from dataclasses import replace

from hkviewer.gui.workspace import Workspace
from hkviewer.scenario import naming
from hkviewer.scenario.scenario import Scenario
from hkviewer.talk.scene import Scene
from hkviewer.views.layers import LAYERS


def scene_on_screen(workspace: Workspace) -> Scene:
    """Return the present run and view as a scene. It lasts for the stretch of time in view."""
    workspace.editor.let_go()
    scenario = workspace.editor.whole_run()
    view = workspace.view_options.spec_for(scenario)

    # A scenario may name layers and curves that are not known, but a scene may not.
    table = replace(
        scenario.view,
        show=tuple(name for name in scenario.view.show if name in LAYERS),
        hide=tuple(name for name in scenario.view.hide if name in LAYERS),
        curves=view.curves,
    )
    start, end = view.zoom.time or (0.0, scenario.run.duration)
    start = _to_six_digits(start)
    end = _to_six_digits(end)
    return Scene(
        scenario=replace(scenario, view=table),
        title=scenario.title,
        start=start,
        end=end,
        poster=_poster_time(workspace, scenario, start, end),
        view=view.without_absent_agent(scenario),
    )


def _to_six_digits(time: float) -> float:
    return float(f"{time:.6g}")


def _poster_time(
    workspace: Workspace, scenario: Scenario, start: float, end: float
) -> float | None:
    """Return the time for the scene's thumbnail and still, or None to use the scene's end.

    It is the time at which the run is paused, if there is something to see then.
    """
    if workspace.player.playing:
        return None
    now = scenario.time_at(workspace.player.step)
    # At its start a plot against time is empty, but a compass, which plots two issues, is not.
    is_start_of_compass = now == start and scenario.space.dimensions > 1
    if start < now < end or is_start_of_compass:
        return now
    return None


def retaken(old: Scene, workspace: Workspace) -> Scene:
    """Return what is on screen as a scene with the words, the length and the sliders of `old`."""
    new = scene_on_screen(workspace)
    start = new.start
    shown_scene = workspace.view_options.scene
    if shown_scene and not new.zoom.time:  # Without a zoom, the screen does not show a start.
        start = min(shown_scene.start, new.end)
    return replace(
        new,
        title=old.title,
        notes=old.notes,
        seconds=old.seconds,
        start=start,
        sliders=_renamed_sliders(old, new.scenario),
    )


def _renamed_sliders(scene: Scene, scenario: Scenario) -> tuple[str, ...]:
    """Return the keys of the scene's sliders, with the names that `scenario` has for their owners.

    A name that `scenario` still has is left as it is.
    """
    new_party_names = naming.renamed_parties(scene.scenario, scenario)
    for party in scenario.all_parties:
        new_party_names.pop(party.name, None)
    new_group_names = naming.renamed_groups(scene.scenario, scenario)
    for group in scenario.voters.groups:
        new_group_names.pop(group.name, None)
    keys = [naming.renamed_key(key, "parties", new_party_names) for key in scene.sliders]
    return tuple(naming.renamed_key(key, "voters.groups", new_group_names) for key in keys)
