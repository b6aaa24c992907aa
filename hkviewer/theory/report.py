"""All that theory says about one moment of a run."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

from hkviewer.analysis.state import State
from hkviewer.engine.step_size import find_instability
from hkviewer.scenario.scenario import Scenario
from hkviewer.sequences import without_repeats
from hkviewer.theory.assumptions import UNSTABLE_STEPS
from hkviewer.theory.consensus import Consensus, consensus
from hkviewer.theory.regimes import Regime, regimes
from hkviewer.theory.stability import Stability, stability
from hkviewer.theory.widths import base_width


def consensus_ahead(criterion: Consensus, scenario: Scenario, step: int) -> Consensus:
    """Return the criterion with one more obstacle, if any event acts after `step`.

    The criterion promises nothing if events are still to come. Mere captions do not count.
    """
    for event in scenario.events:
        if event.action and scenario.step_at(event.end) > step:
            return replace(criterion, obstacles=(*criterion.obstacles, "events are still to come"))
    return criterion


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
            >>> numbers = hk.Simulation(hk.load("party-base")).theory().to_dict()
            >>> numbers["sigma_v"], numbers["consensus_guaranteed"]
            (0.04, False)
        """
        return {
            "sigma_v": self.stability.sigma_v,
            "sigma_form": self.stability.sigma_form,
            "sigma_melt": self.stability.sigma_melt,
            "melting_caveats": list(self.stability.melting_caveats),
            "spacing": self.stability.spacing,
            "cluster_count": self.stability.cluster_count,
            "sigma_c": self.stability.sigma_c,
            "sigma_c_small_radius": self.stability.sigma_c_small_radius,
            "sigma_c_published": self.stability.sigma_c_published,
            "stability_caveats": list(self.stability.caveats),
            "consensus_guaranteed": self.consensus.guaranteed,
            "consensus_published": self.consensus.published,
            "consensus_obstacles": list(self.consensus.obstacles),
            "smallest_radius": self.consensus.radius,
            "hull_diameter": self.consensus.diameter,
            "psi": self.consensus.psi,
            "meeting_point": self.consensus.meeting_point,
            "base_width": self.base_width,
            "width_caveats": list(self.width_caveats),
            "regimes": [asdict(regime) for regime in self.regimes],
        }


def _with_unstable_steps(theory: Theory) -> Theory:
    """Return the theory with unstable steps among all its caveats, and without a base width."""

    def extended(reasons: Iterable[str]) -> tuple[str, ...]:
        return tuple(without_repeats([*reasons, UNSTABLE_STEPS]))

    return Theory(
        stability=replace(
            theory.stability,
            caveats=extended(theory.stability.caveats),
            melting_caveats=extended(theory.stability.melting_caveats),
        ),
        consensus=replace(theory.consensus, obstacles=extended(theory.consensus.obstacles)),
        regimes=theory.regimes,
        base_width=None,
        width_caveats=extended(theory.width_caveats),
    )


def theory_of(scenario: Scenario, step: int, state: State) -> Theory:
    """Return the theory of `state`, which is the run of `scenario` at `step`.

    Theory guarantees nothing for a scenario whose steps are unstable at any time.
    """
    width, width_caveats = base_width(state)
    theory = Theory(
        stability=stability(state.space, state.setup, state.dt, state.parties),
        consensus=consensus_ahead(consensus(state), scenario, step),
        regimes=regimes(state),
        base_width=width,
        width_caveats=tuple(width_caveats),
    )
    if find_instability(scenario):
        return _with_unstable_steps(theory)
    return theory
