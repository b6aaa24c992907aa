"""The scenario: everything that determines a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hkviewer.scenario.base import ScenarioData
from hkviewer.scenario.io import overrides, reader, writer
from hkviewer.storage import PathLike, write_text


@dataclass(frozen=True)
class Scenario(ScenarioData):
    """Immutable and valid. Get one from `load` or `from_dict`, and vary it with `replace`."""

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> "Scenario":
        """A scenario from tables laid out like the file's."""
        return reader.read(data, Scenario)

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys changed, such as {"model.r_pv": 0.35}."""
        return overrides.apply(self, changes)

    def to_toml(self) -> str:
        return writer.to_toml(self)

    def save(self, path: PathLike) -> None:
        write_text(path, self.to_toml())
