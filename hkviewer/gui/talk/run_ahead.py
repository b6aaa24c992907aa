"""Running a scene ahead of time, off the GUI thread."""

from hkviewer.gui.state.background import BackgroundTask
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.talk.scene import Scene


def run_ahead(
    scene: Scene, step: int, request: SnapshotRequest, budget: int, task: BackgroundTask
) -> Timeline:
    """Return a timeline of a scene that stands at a step, with the detail that a view needs.

    Args:
        scene: What to run.
        step: Where to stop.
        request: What the view will ask for.
        budget: The bytes for checkpoints.
        task: Is asked several times a second whether to go on.
    """
    timeline = Timeline(scene.played, budget)
    timeline.aim(request)
    while timeline.step != step:
        task.progress(timeline.step, step)
        timeline.seek(step, patience=0.1)
    return timeline
