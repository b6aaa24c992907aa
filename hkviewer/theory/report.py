"""All that theory says about one moment of a run."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

from hkviewer.analysis.state import State
from hkviewer.engine.step_size import find_instability
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.assumptions import UNSTABLE_STEPS
from hkviewer.theory.consensus import Consensus, consensus
from hkviewer.theory.stability import Stability, stability
from hkviewer.theory.widths import Regime, base_width, regimes


def consensus_ahead(found: Consensus, scenario: Scenario, step: int) -> Consensus:
    """The criterion promises nothing if events are still to come."""
    if any(e.action and scenario.step_at(e.end) > step for e in scenario.events):
        return replace(found, obstacles=(*found.obstacles, "events are still to come"))
    return found


@dataclass(frozen=True)
class Theory:
    stability: Stability
    consensus: Consensus
    regimes: tuple[Regime, ...]
    base_width: float | None
    """The predicted width of a party's base, if the parties share the voters equally. None
    where there are no parties, or where the prediction does not apply.
    """
    width_caveats: tuple[str, ...]
    """Why it does not apply."""

    def to_dict(self) -> dict[str, Any]:
        """What `hkviewer theory --json` prints."""
        noise, meeting = self.stability, self.consensus
        return {
            "sigma_v": noise.sigma_v,
            "sigma_c": noise.sigma_c,
            "sigma_c_small_radius": noise.sigma_c_small_radius,
            "sigma_c_published": noise.sigma_c_published,
            "stability_caveats": list(noise.caveats),
            "consensus_guaranteed": meeting.guaranteed,
            "consensus_published": meeting.published,
            "consensus_obstacles": list(meeting.obstacles),
            "smallest_radius": meeting.radius,
            "hull_diameter": meeting.diameter,
            "psi": meeting.psi,
            "meeting_point": meeting.meeting_point,
            "base_width": self.base_width,
            "width_caveats": list(self.width_caveats),
            "regimes": [asdict(regime) for regime in self.regimes],
        }


def theory_of(scenario: Scenario, step: int, state: State) -> Theory:
    """Theory guarantees nothing for a scenario whose steps are unstable at any time."""
    unstable = (UNSTABLE_STEPS,) if find_instability(scenario) else ()

    def and_unstable(reasons: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*reasons, *unstable)))

    noise, (width, caveats) = stability(state.space, state.setup, state.dt), base_width(state)
    meeting = consensus_ahead(consensus(state), scenario, step)
    return Theory(
        replace(noise, caveats=and_unstable(noise.caveats)),
        replace(meeting, obstacles=and_unstable(meeting.obstacles)),
        regimes(state),
        None if unstable else width,
        and_unstable(caveats),
    )
