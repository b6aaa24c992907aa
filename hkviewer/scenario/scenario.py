"""The scenario: everything that determines a run."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hkviewer.errors import InputError, suggest
from hkviewer.scenario import edits, notebook
from hkviewer.scenario.base import ScenarioData
from hkviewer.scenario.io import overrides, reader, writer
from hkviewer.storage import PathLike, write_text


@dataclass(frozen=True, repr=False)
class Scenario(ScenarioData):
    """Everything that determines a run. It is immutable and valid, and compares by value.

    Get one from `load` or `from_dict`, and vary it with `replace`. The attributes follow the keys
    of a scenario file, which docs/scenarios.md lists.

    Attributes:
        title: Its name, for pictures and the window.
        description: What it shows.
        space: The opinion space: its `dimensions`, `boundary`, `size` and the names of its `axes`.
        voters: Their `count`; their starting `positions`, or the `blocs` that those are drawn from;
            and their `groups`, which have parameters of their own. Their `origin` is "survey" if
            they were imported.
        parties: The starting parties, each with a `name`, a `position` and any values of its own.
        model: The strengths `mu_vv`, `mu_pv`, `mu_vp` and `mu_pp`, per unit of simulated time;
            the radii `r_vv`, `r_pv`, `r_vp` and `r_pp`, in the units of the space; and the noises
            `sigma_v` and `sigma_p`. In a suffix the source comes first, so `mu_pv` is the parties'
            pull on voters. `normalise` and `influence` say how a voter's neighbours count.
        run: The time step `dt` and the `duration`, both in simulated time; the `seed`, the
            `method`, and the time `poll_every` between polls.
        events: What happens to the run from outside, in order of time.
        election: The rules of a vote (`abstain`, `seats`, `threshold`), or None.
        sweep: The grid that `run_sweep` takes by default (`vary`, `repeats`), or None.
        credit: Where its data come from; it may be empty.
        view: How it asks to be shown: the voters' `colour`, layers to `show` and to `hide`, and the
            `curves`. It does not change the run.
        comparison: A second scenario, whose run pictures show together with this one; or None.

    Example:
        >>> scenario = hk.load("party-base")
        >>> scenario.voters.count, scenario.model.r_pv, scenario.steps
        (1000, 0.1, 5000)
    """

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> "Scenario":
        """Make a scenario from tables laid out like the file's.

        Args:
            data: A dict for each table, such as "model", and a list of dicts for each of
                "parties" and "events". What is left out takes its default.

        Returns:
            The scenario.

        Raises:
            InputError: If a key is unknown, a value is not allowed, or the parts do not fit.

        Example:
            >>> scenario = hk.Scenario.from_dict(
            ...     {"voters": {"count": 50}, "parties": [{"name": "Centre", "position": [0.5]}]}
            ... )
            >>> scenario.parties[0].name, scenario.run.dt
            ('Centre', 0.02)
        """
        return reader.read(data, Scenario)

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """Return a copy with some values changed.

        Args:
            changes: The new values by dotted key, such as {"model.r_pv": 0.35}. A party or a
                group goes by its name or its index from 0, as in "parties.Left.r_pv". A new
                "space.size" or "space.dimensions" carries all positions over into the new space.

        Returns:
            The new scenario. This one stays as it is.

        Raises:
            InputError: If a key is unknown, a value is not allowed, or the parts do not fit.

        Example:
            >>> changes = {"model.r_pv": 0.35, "parties.Left.position": [0.4]}
            >>> scenario = hk.load("party-base").replace(changes)
            >>> scenario.model.r_pv, scenario.parties[0].position
            (0.35, (0.4,))
        """
        return overrides.apply(self, changes)

    def with_party(self, name: str, position: Sequence[float], **own: Any) -> "Scenario":
        """Return a copy with one more starting party. The others keep their noise and colours.

        Args:
            name: Its name.
            position: Where it starts, with a number for each dimension.
            **own: Any other keys of a party, such as `colour`, `r_pv` or `pinned`.

        Returns:
            The new scenario.

        Raises:
            InputError: If the name is taken, or a key or a value is not allowed.

        Example:
            >>> scenario = hk.load("party-base").with_party("Centre", [0.5], r_pv=0.2)
            >>> [party.name for party in scenario.parties]
            ['Left', 'Right', 'Centre']
        """
        data = self.to_dict()
        ids = [party.id for party in self.all_parties]

        # A party without an id takes its index as one. The new party would shift those that events
        # add, so every id is written out.
        added_by_events = [event["add"] for event in data["events"] if "add" in event]
        party_tables = [*data["parties"], *added_by_events]
        for table, party_id in zip(party_tables, ids, strict=True):
            table["id"] = party_id

        new_id = max(ids, default=-1) + 1
        data["parties"].append({"name": name, "position": position, "id": new_id, **own})
        return Scenario.from_dict(data)

    def without_party(self, name: str) -> "Scenario":
        """Return a copy in which a party never takes part. Its events go too.

        Args:
            name: A starting party, or one that an event adds.

        Returns:
            The new scenario.

        Raises:
            InputError: If there is no such party.

        Example:
            >>> [party.name for party in hk.load("spoiler").without_party("Green").all_parties]
            ['Left', 'Right']
        """
        names = [party.name for party in self.all_parties]
        if name not in names:
            raise InputError(f"there is no party '{name}'.", value=name, mend=suggest(name, names))
        return edits.remove_party(self, step=0, name=name)

    def to_dict(self) -> dict[str, Any]:
        """Return tables laid out like the file's, of plain lists, numbers and text.

        Example:
            >>> scenario = hk.load("party-base")
            >>> hk.Scenario.from_dict(scenario.to_dict()) == scenario
            True
        """
        # The trip through JSON turns tuples and arrays into lists.
        text = json.dumps(writer.to_dict(self), default=np.ndarray.tolist)
        data: dict[str, Any] = json.loads(text)
        return data

    def to_toml(self) -> str:
        """Return the text of this scenario's file, as `save` writes it.

        Example:
            >>> hk.load("party-base").to_toml().splitlines()[:2]
            ['format = 1', 'title = "Party base"']
        """
        return writer.to_toml(self)

    def save(self, path: PathLike) -> None:
        """Write the scenario as a TOML file, which `load` reads.

        Args:
            path: The file, usually ending in .toml. An existing one is replaced, but only once
                the new one is complete.

        Raises:
            InputError: If the file cannot be written.

        Example:
            >>> scenario = hk.load("party-base").replace({"run.seed": 7})
            >>> scenario.save("mine.toml")
            >>> hk.load("mine.toml") == scenario
            True
        """
        write_text(path, self.to_toml())

    def __repr__(self) -> str:
        return (
            f"<Scenario {self.title!r}: {self.voters.count:,} voters and {len(self.parties)} "
            f"parties in {self.space.dimensions}D, {len(self.events)} events, "
            f"duration {self.run.duration:g}, seed {self.run.seed}>"
        )

    def _repr_html_(self) -> str:
        return notebook.html_of(self)
