"""Running a scene ahead of time, off the GUI thread."""

from hkviewer.gui.state.background import BackgroundTask
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.talk.scene import Scene


def run_ahead(
    scene: Scene, step: int, request: SnapshotRequest, budget: int, task: BackgroundTask
) -> Timeline:
    """Run the scene to `step`, collecting what `request` needs, and return its timeline.

    `budget` is the bytes that the timeline may keep in checkpoints. Cancelling the task stops the
    run within a fraction of a second.
    """
    timeline = Timeline(scene.played, budget)
    timeline.aim(request)
    while timeline.step != step:
        task.progress(timeline.step, step)
        timeline.seek(step, patience=0.1)
    return timeline
