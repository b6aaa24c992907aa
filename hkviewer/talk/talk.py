"""The `Talk` class, which is made from the dicts of a TOML file, and can write that file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hkviewer.errors import InputError, brief
from hkviewer.scenario import fields
from hkviewer.scenario.fields import TOP_LEVEL, Table
from hkviewer.scenario.io.writer import scenario_lines, toml_value
from hkviewer.scenario.parameters import number
from hkviewer.storage import PathLike, expand_home, write_text
from hkviewer.talk.scene import LONGEST_TITLE, Scene
from hkviewer.talk.scene_tables import read_scene, scene_table

FORMAT = 1
"""The newest version of the file's format, as in its first line, `talk = 1`."""
MOST_SCENES = 500


@dataclass(frozen=True, repr=False)
class Talk:
    """Scenes to present, or to export as slides or a movie. It is immutable, and compares by value.

    Get one from `load_talk` or `from_dict`. docs/talks.md lists the keys of its file.

    Attributes:
        title: Its name.
        scenes: Each has a `scenario`, a `title`, the simulated times `start` and `end`, its length
            in `seconds`, and the speaker's `notes`.
        description: What it is about.

    Example:
        >>> talk = hk.load_talk("four-forces")
        >>> talk.scenes[0].title, 300 <= talk.seconds <= 600
        ('Opinions as points', True)
    """

    title: str = "Untitled talk"
    scenes: tuple[Scene, ...] = ()
    description: str = ""

    @staticmethod
    def from_dict(data: Mapping[str, Any], folder: PathLike = ".") -> "Talk":
        """Make a talk from dicts that are laid out like a talk's file.

        Args:
            data: Its "title", and a dict for each of its "scenes". A scene's "scenario" may also be
                a `Scenario`.
            folder: Where the files that scenes name are looked for.

        Returns:
            The talk.

        Raises:
            InputError: If a key is unknown or a value is not allowed. The message names the scene.

        Example:
            >>> scene = {"scenario": "party-base", "set": {"model.r_pv": 0.5}, "end": 60}
            >>> hk.Talk.from_dict({"title": "Swing voters", "scenes": [scene]})
            <Talk 'Swing voters': 1 scene, 0:10>
        """
        _check_version(data)
        table = Table(data, where=TOP_LEVEL, known=("talk", "title", "description", "scenes"))
        scenes = _read_scenes(data.get("scenes", []), folder)
        return Talk(
            title=table.text("title", default=Talk.title, limit=LONGEST_TITLE),
            scenes=scenes,
            description=table.text("description"),
        )

    @property
    def seconds(self) -> float:
        """How long its movie plays."""
        return sum(scene.seconds for scene in self.scenes)

    @property
    def length(self) -> str:
        """Text for display, such as "3 scenes, 0:45". For the time as a number, use `seconds`."""
        count = len(self.scenes)
        noun = "scene" if count == 1 else "scenes"
        minutes, seconds = divmod(round(self.seconds), 60)
        return f"{count} {noun}, {minutes}:{seconds:02}"

    def __repr__(self) -> str:
        return f"<Talk {self.title!r}: {self.length}>"

    def to_toml(self) -> str:
        """Return the text of this talk's file, with every scene's scenario written out in it.

        Example:
            >>> hk.Talk("Empty").to_toml().splitlines()
            ['talk = 1', 'title = "Empty"']
        """
        lines = [f"talk = {FORMAT}", f"title = {toml_value(self.title)}"]
        if self.description:
            lines.append(f"description = {toml_value(self.description)}")
        for scene in self.scenes:
            lines += _scene_lines(scene)
        return "\n".join(lines) + "\n"

    def save(self, path: PathLike) -> None:
        """Write the talk as one TOML file that needs no other, and that `load_talk` reads.

        Args:
            path: The file, usually ending in .toml. An existing one is replaced, but only once the
                new one is complete.

        Raises:
            InputError: If the file cannot be written, or the title or the description holds a
                control character.

        Example:
            >>> talk = hk.Talk.from_dict({"scenes": [{"scenario": "spoiler"}]})
            >>> talk.save("mine.toml")
            >>> hk.load_talk("mine.toml") == talk
            True
        """
        # A talk that was made by its constructor has not been checked, and might not open again.
        fields.check_characters(self.title, "title")
        fields.check_characters(self.description, "description")
        write_text(path, self.to_toml())


def _check_version(data: Any) -> None:
    """Refuse a newer format, before any of its keys can be blamed for being unknown."""
    if not isinstance(data, Mapping):
        return  # It is refused when `from_dict` makes a `Table` of it.
    version = data.get("talk", FORMAT)
    version_number = number(version, where="talk", low=1, whole=True)
    if version_number > FORMAT:
        raise InputError(
            f"{version} is newer than this hkviewer reads (talk = {FORMAT}).",
            key="talk",
            value=version,
            mend="Update hkviewer to open it.",
        )


def _read_scenes(raw_scenes: Any, folder: PathLike) -> tuple[Scene, ...]:
    if not isinstance(raw_scenes, list | tuple) or len(raw_scenes) > MOST_SCENES:
        raise InputError(
            f"must list up to {MOST_SCENES} scenes", key="scenes", mend="head each with [[scenes]]."
        )
    scenes = []
    for scene_number, raw_scene in enumerate(raw_scenes, start=1):
        try:
            scenes.append(read_scene(raw_scene, expand_home(folder)))
        except InputError as error:
            raise error.within(_name_in_errors(scene_number, raw_scene)) from None
    return tuple(scenes)


def _name_in_errors(scene_number: int, raw_scene: Any) -> str:
    if isinstance(raw_scene, dict) and raw_scene.get("title"):
        return f"scene {scene_number} ({brief(raw_scene['title'])})"
    return f"scene {scene_number}"


def _scene_lines(scene: Scene) -> list[str]:
    """Return the lines of a scene in a talk's file, with its scenario written out."""
    lines = ["", "[[scenes]]"]
    for key, value in scene_table(scene).items():
        lines.append(f"{key} = {toml_value(value)}")
    lines += ["", "[scenes.scenario]"]
    lines += scenario_lines(scene.scenario, prefix="scenes.scenario.")
    return lines
