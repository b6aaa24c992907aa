"""One scene of a talk, and its timing."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from hkviewer.analysis.influence import Agent
from hkviewer.errors import InputError
from hkviewer.playback.zoom import Zoom
from hkviewer.scenario import fields
from hkviewer.scenario.parameters import MODEL, PARAMETERS, Parameter, number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key
from hkviewer.views.layers import LAYERS
from hkviewer.views.requests import unknown_in_view, usual_view
from hkviewer.views.view_spec import ViewSpec

MOST_SLIDERS = 3
USUAL_SECONDS = 10.0
LONGEST_TITLE = 200
LONGEST_NOTES = 20_000
_LETTERS_A_SECOND = 30
"""A movie waits at a caption for long enough to skim it at this pace. The caption then stays on."""
_SECONDS_A_CAPTION = 1
"""It waits this much longer at every caption, however short."""
_MOST_PARTIES_NAMED = 8


@dataclass(frozen=True)
class Scene:
    """A stretch of one run, and how it is shown.

    Attributes:
        scenario: The run, with its events, its view and its comparison.
        title: Shown in place of the scenario's title.
        start: The simulated time at which the scene begins.
        end: The simulated time at which it ends.
        seconds: How long it plays, including the waits at its captions.
        notes: The speaker's notes.
        poster: The simulated time that its thumbnail and its slide's still show; None for the end.
        sliders: The parameters, such as "model.r_pv", that get a slider while it is presented.
        view: How it is looked at. Only the axes, the zoom and the followed party or voter are kept
            from the view that is given. The rest is taken from the scenario's `[view]` table,
            because that is where a talk's file stores it.
    """

    scenario: Scenario
    title: str
    start: float
    end: float
    seconds: float = USUAL_SECONDS
    notes: str = ""
    poster: float | None = None
    sliders: tuple[str, ...] = ()
    view: ViewSpec = field(default_factory=ViewSpec)

    def __post_init__(self) -> None:
        view = replace(
            usual_view(self.scenario),
            axes=self.view.axes,
            zoom=self.view.zoom,
            follow=self.view.follow,
            lasting_captions=True,
        )
        object.__setattr__(self, "view", view)  # The dataclass is frozen.

    # In a talk's file these three are keys of the scene, so scripts can read them here too.

    @property
    def axes(self) -> tuple[int, int]:
        return self.view.axes

    @property
    def zoom(self) -> Zoom:
        return self.view.zoom

    @property
    def follow(self) -> Agent | None:
        return self.view.follow

    @cached_property
    def played(self) -> Scenario:
        """The scenario as it is shown: with the scene's title, and ending where the scene does."""
        comparison = self.scenario.comparison
        if comparison:
            # Two runs side by side are named by their titles only if those differ. So a comparison
            # that shared the scenario's title takes the new title too.
            if comparison.title == self.scenario.title:
                comparison = replace(comparison, title=self.title)
            comparison = _ending_at(comparison, self.end)
        scenario = _ending_at(self.scenario, self.end)
        return replace(scenario, title=self.title, comparison=comparison)

    @property
    def first_step(self) -> int:
        return self.scenario.step_at(self.start)

    @property
    def last_step(self) -> int:
        return self.scenario.step_at(self.end)

    @property
    def poster_step(self) -> int:
        """The step that its thumbnail and its slide's still show. It lies within the scene."""
        if self.poster is None:
            return self.last_step
        step = self.scenario.step_at(self.poster)
        return min(max(step, self.first_step), self.last_step)

    @cached_property
    def captions(self) -> dict[int, str]:
        """The captions that are shown, by the step at which each appears.

        The last caption from before the scene appears at its first step.
        """
        if "captions" not in self.view.layers:
            return {}
        captions = {}
        for event in self.scenario.events:
            if not event.caption:
                continue
            step = self.scenario.step_at(event.time)
            if step <= self.last_step:
                captions[max(step, self.first_step)] = event.caption
        return captions

    @property
    def stops(self) -> tuple[int, ...]:
        """The steps at which a presenter waits: the start, each caption and the end."""
        return tuple(sorted({self.first_step, *self.captions, self.last_step}))

    @property
    def waits(self) -> dict[int, float]:
        """The seconds for which a movie stands still at each caption, by step.

        All are shortened alike if together they would take more than half of the scene.
        """
        if not self.captions:
            return {}
        reading_times = {
            step: _SECONDS_A_CAPTION + len(text) / _LETTERS_A_SECOND
            for step, text in self.captions.items()
        }
        half_of_scene = self.seconds / 2
        scale = min(1.0, half_of_scene / sum(reading_times.values()))
        return {step: seconds * scale for step, seconds in reading_times.items()}

    @property
    def pace(self) -> float:
        """The steps a second at which it plays between its waits."""
        step_count = max(self.last_step - self.first_step, 1)
        moving_seconds = self.seconds - sum(self.waits.values())
        return step_count / moving_seconds

    def frame_steps(self, fps: float) -> list[int]:
        """Return the step that each frame of its movie shows, at `fps` frames a second."""
        waiting_steps = []
        for step, seconds in self.waits.items():
            waiting_steps += [step] * int(seconds * fps)

        frame_count = max(1, round(fps * self.seconds))
        moving_steps = self._evenly_spaced_steps(frame_count - len(waiting_steps))
        return sorted(waiting_steps + moving_steps)

    def _evenly_spaced_steps(self, count: int) -> list[int]:
        """Return `count` steps from the first to the last, or just the last if there is no room."""
        if count <= 1:
            return [self.last_step]
        first_step = self.first_step
        span = self.last_step - first_step
        fractions = [index / (count - 1) for index in range(count)]
        return [first_step + round(span * fraction) for fraction in fractions]

    @property
    def alternative_text(self) -> str:
        """What it shows, on one line, for someone who cannot see it."""
        scenario = self.scenario
        # A compass is the plot of two issues against each other.
        where = "on one issue, over time" if scenario.space.dimensions == 1 else "on a compass"
        picture = (
            f"An animation of {scenario.voters.count:,} voters {where}, "
            f"from time {self.start:g} to {self.end:g}"
        )
        party_names = [party.name for party in scenario.all_parties[:_MOST_PARTIES_NAMED]]
        if party_names:
            picture += f", with {', '.join(party_names)}"
        story = " ".join(self.captions.values()) or scenario.description

        text = f"{self.title}. {picture}. {story}"
        return " ".join(text.split())


def _ending_at(scenario: Scenario, end: float) -> Scenario:
    """Return `scenario` as a single run, with no sweep, that lasts until the time `end`."""
    return replace(scenario, run=replace(scenario.run, duration=end), sweep=None)


def slider_parameter(key: Key) -> Parameter | None:
    """Return the declaration of the number that `key` sets, or None if it sets no number."""
    return MODEL.get(key.field) or PARAMETERS.get(f"party.{key.field}")


def checked_scene(scene: Scene) -> Scene:
    """Return `scene` itself if it can be shown, or else raise InputError naming the field."""
    fields.text(scene.title, "title", limit=LONGEST_TITLE)
    fields.text(scene.notes, "notes", limit=LONGEST_NOTES)
    _check_timing(scene)
    if warning := unknown_in_view(scene.scenario):
        # Elsewhere an unknown layer or curve is only left out, but a talk refuses it.
        raise InputError(warning.replace(", which is left out", ", which is not known"))
    _check_sliders(scene)
    scene.view.check(scene.scenario, LAYERS)
    return scene


def _check_timing(scene: Scene) -> None:
    number(scene.seconds, "seconds", low=0.1, high=3600)
    start = number(scene.start, "start", high=1e9)
    end = number(scene.end, "end", high=1e9)
    if start > end:
        raise InputError(
            f"is {start:g}, and the end is {end:g}",
            key="start",
            mend="make the end later than the start.",
        )
    number(scene.last_step, "the number of steps to the end", high=1e12)


def _check_sliders(scene: Scene) -> None:
    if len(scene.sliders) > MOST_SLIDERS:
        raise InputError(
            f"lists {len(scene.sliders)}", key="sliders", mend=f"keep at most {MOST_SLIDERS}."
        )
    for key_text in scene.sliders:
        try:
            _check_slider(key_text, scene.scenario)
        except InputError as error:
            raise error.within("sliders") from None


def _check_slider(key_text: str, scenario: Scenario) -> None:
    key = Key.parse(key_text)
    if not slider_parameter(key):
        raise InputError(f"'{key_text}' is not a number.", mend="Choose one like model.r_pv.")

    # Reading the value raises if the key's party or group does not exist. Parties that enter later
    # in the run count too.
    setup = replace(scenario.setup, parties=scenario.all_parties)
    setup.value(key)
