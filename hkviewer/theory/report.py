"""All that theory says about one moment of a run."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from hkviewer.analysis.state import State
from hkviewer.scenario.core import Scenario
from hkviewer.theory.assumptions import unlike_voters
from hkviewer.theory.consensus import Consensus, consensus
from hkviewer.theory.stability import Stability, stability
from hkviewer.theory.widths import Regime, cluster_std, regimes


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
    """The predicted width of a party's base, if the parties share the voters equally."""
    width_caveats: tuple[str, ...]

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
    model, parties = state.setup.model, len(state.parties)
    pull = (model.mu_vv + model.mu_pv) / parties if parties else 0
    return Theory(
        stability(state.space, state.setup),
        consensus_ahead(consensus(state), scenario, step),
        regimes(state),
        4 * cluster_std(model.sigma_v, pull) if pull else None,
        tuple(unlike_voters(state.setup)),
    )
