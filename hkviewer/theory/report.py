"""All that theory says about one moment of a run."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

from hkviewer.analysis.state import State
from hkviewer.engine.step_size import find_instability
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.assumptions import UNSTABLE_STEPS
from hkviewer.theory.consensus import Consensus, consensus
from hkviewer.theory.regimes import Regime, regimes
from hkviewer.theory.stability import Stability, stability
from hkviewer.theory.widths import base_width


def consensus_ahead(found: Consensus, scenario: Scenario, step: int) -> Consensus:
    """Return `found`, with one more obstacle if events of `scenario` act after the step `step`.

    The criterion promises nothing if events are still to come. Captions do not count.
    """
    if any(e.action and scenario.step_at(e.end) > step for e in scenario.events):
        return replace(found, obstacles=(*found.obstacles, "events are still to come"))
    return found


@dataclass(frozen=True)
class Theory:
    """What theory predicts from one moment of a run. Get one from `Simulation.theory`.

    Attributes:
        stability: A `Stability`: the noise `sigma_form`, below which clusters form, and
            `sigma_melt`, above which they melt; the critical noise `sigma_c`, above which ripples
            on uniform voters die out, with their `growth_rate` and the `caveats`; and without
            parties, the clusters' `spacing`.
        consensus: A `Consensus`: whether it is `guaranteed` that all agents meet, their
            `meeting_point`, and the `obstacles` to the criterion.
        regimes: A `Regime` for each pair of neighbouring parties, with the `parties`, their
            `distance`, the `regime` ("party bases", "competition", "swing voters" or "none"),
            and its `caveats`.
        base_width: The predicted width (4 std) of a party's base, in the units of the space, if
            the parties share the voters equally. None where there are no parties, or where the
            prediction does not apply.
        width_caveats: Why it does not apply, as phrases.

    Example:
        >>> theory = hk.Simulation(hk.load("party-base")).theory()
        >>> round(theory.base_width, 3), theory.regimes[0].regime
        (0.113, 'party bases')
        >>> theory.consensus.obstacles
        ('there is noise', 'the space is periodic')
    """

    stability: Stability
    consensus: Consensus
    regimes: tuple[Regime, ...]
    base_width: float | None
    width_caveats: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return what `hkviewer theory --json` prints.

        Returns:
            A dict that `json.dumps` accepts. From `stability` it has sigma_v, sigma_form,
            sigma_melt, melting_caveats, spacing, cluster_count, sigma_c,
            sigma_c_small_radius, sigma_c_published and stability_caveats. From `consensus` it has
            consensus_guaranteed, consensus_published, consensus_obstacles, smallest_radius,
            hull_diameter, psi and meeting_point. Then come base_width, width_caveats and regimes.

        Example:
            >>> found = hk.Simulation(hk.load("party-base")).theory().to_dict()
            >>> found["sigma_v"], found["consensus_guaranteed"]
            (0.04, False)
        """
        noise, meeting = self.stability, self.consensus
        return {
            "sigma_v": noise.sigma_v,
            "sigma_form": noise.sigma_form,
            "sigma_melt": noise.sigma_melt,
            "melting_caveats": list(noise.melting_caveats),
            "spacing": noise.spacing,
            "cluster_count": noise.cluster_count,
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
    """Return the theory of `state`, which is the run of `scenario` at the step `step`.

    Theory guarantees nothing for a scenario whose steps are unstable at any time.
    """
    unstable = (UNSTABLE_STEPS,) if find_instability(scenario) else ()

    def and_unstable(reasons: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*reasons, *unstable)))

    noise = stability(state.space, state.setup, state.dt, state.parties)
    width, caveats = base_width(state)
    meeting = consensus_ahead(consensus(state), scenario, step)
    return Theory(
        replace(
            noise,
            caveats=and_unstable(noise.caveats),
            melting_caveats=and_unstable(noise.melting_caveats),
        ),
        replace(meeting, obstacles=and_unstable(meeting.obstacles)),
        regimes(state),
        None if unstable else width,
        and_unstable(caveats),
    )
