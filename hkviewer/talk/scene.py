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
_LETTERS_A_SECOND = 30
"""A movie waits at a caption as if it were skimmed at this pace. It stays on screen afterwards."""


@dataclass(frozen=True)
class Scene:
    """A stretch of one run, and how it is shown.

    Attributes:
        scenario: The run, with its events, its view and its comparison.
        title: Shown in place of the scenario's.
        start: The simulated time at which the scene begins.
        end: That at which it ends.
        seconds: How long it plays, with the waits at its captions.
        notes: For the speaker.
        poster: The simulated time that its thumbnail and its slide's still show; None for the end.
        sliders: The keys whose sliders are on the screen while it is presented.
        view: How it is looked at. The axes, the zoom and the followed agent are the scene's own.
            The rest is always taken from the scenario's `[view]` table, where a talk's file has it.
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

    # Scripts can read these three as attributes of a scene, as they stand in a talk's file.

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

        def shortened(scenario: Scenario) -> Scenario:
            return replace(scenario, run=replace(scenario.run, duration=self.end), sweep=None)

        other = self.scenario.comparison
        if other and other.title == self.scenario.title:  # Then neither pane is named by it.
            other = replace(other, title=self.title)
        return replace(
            shortened(self.scenario), title=self.title, comparison=other and shortened(other)
        )

    @property
    def first_step(self) -> int:
        """The step at which it begins."""
        return self.scenario.step_at(self.start)

    @property
    def last_step(self) -> int:
        """The step at which it ends."""
        return self.scenario.step_at(self.end)

    @property
    def poster_step(self) -> int:
        """The step of its thumbnail and of its slide's still."""
        poster = self.last_step if self.poster is None else self.scenario.step_at(self.poster)
        return min(max(poster, self.first_step), self.last_step)

    @cached_property
    def captions(self) -> dict[int, str]:
        """The captions that are shown, by the step from which they are."""
        found = {}
        for event in self.scenario.events if "captions" in self.view.layers else ():
            if event.caption and (step := self.scenario.step_at(event.time)) <= self.last_step:
                found[max(step, self.first_step)] = event.caption
        return found

    @property
    def stops(self) -> tuple[int, ...]:
        """The steps at which a presenter waits: the start, each caption and the end."""
        return tuple(sorted({self.first_step, *self.captions, self.last_step}))

    @property
    def waits(self) -> dict[int, float]:
        """The seconds for which a movie stands still at each caption: at most half of it in all."""
        wanted = {step: 1 + len(text) / _LETTERS_A_SECOND for step, text in self.captions.items()}
        scale = min(1.0, self.seconds / 2 / (sum(wanted.values()) or 1.0))
        return {step: wait * scale for step, wait in wanted.items()}

    @property
    def pace(self) -> float:
        """The steps a second at which it moves."""
        return max(self.last_step - self.first_step, 1) / (self.seconds - sum(self.waits.values()))

    def frame_steps(self, fps: float) -> list[int]:
        """Return the step that each frame of its movie shows, at `fps` frames a second."""
        count = max(1, round(fps * self.seconds))
        held = [step for step, wait in self.waits.items() for _ in range(int(wait * fps))]
        moving, span = count - len(held), self.last_step - self.first_step
        shares = [frame / (moving - 1) for frame in range(moving)] if moving > 1 else [1.0]
        return sorted([*held, *(self.first_step + round(span * share) for share in shares)])

    @property
    def alternative_text(self) -> str:
        """What it shows, for someone who cannot see it."""
        scenario, count = self.scenario, self.scenario.voters.count
        names = ", ".join(party.name for party in scenario.all_parties[:8])
        where = "on one issue, over time" if scenario.space.dimensions == 1 else "on a compass"
        picture = (
            f"An animation of {count:,} voters {where}, from time {self.start:g} to {self.end:g}"
        )
        cast = f", with {names}." if names else "."
        story = " ".join(self.captions.values()) or scenario.description
        return " ".join(f"{self.title}. {picture}{cast} {story}".split())


def slider_parameter(key: Key) -> Parameter | None:
    """Return the declaration of the number that `key` sets, or None if it sets no number."""
    return MODEL.get(key.field) or PARAMETERS.get(f"party.{key.field}")


def checked_scene(scene: Scene) -> Scene:
    """Return `scene` itself if it can be shown, or else raise InputError naming the field."""
    scenario = scene.scenario
    fields.text(scene.title, "title", 200)
    fields.text(scene.notes, "notes", 20_000)
    number(scene.seconds, "seconds", 0.1, 3600)
    if number(scene.start, "start", high=1e9) > number(scene.end, "end", high=1e9):
        mend = "make the end later than the start."
        raise InputError(
            f"is {scene.start:g}, and the end is {scene.end:g}", key="start", mend=mend
        )
    number(scene.last_step, "the number of steps to the end", high=1e12)
    if unknown := unknown_in_view(scenario):
        raise InputError(unknown.replace(", which is left out", ", which is not known"))
    if len(scene.sliders) > MOST_SLIDERS:
        mend = f"keep at most {MOST_SLIDERS}."
        raise InputError(f"lists {len(scene.sliders)}", key="sliders", mend=mend)
    for text in scene.sliders:
        try:
            if not slider_parameter(key := Key.parse(text)):
                raise InputError(f"'{text}' is not a number.", mend="Choose one like model.r_pv.")
            replace(scenario.setup, parties=scenario.all_parties).value(key)
        except InputError as error:
            raise error.within("sliders") from None
    scene.view.check(scenario, LAYERS)
    return scene
