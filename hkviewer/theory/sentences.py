"""The wording of theory's results, shared by the window and the command line.

Most functions return a list of lines, which is empty if there is nothing to say.
"""

from hkviewer.theory.assumptions import UNLIKE_VOTERS
from hkviewer.theory.consensus import Consensus
from hkviewer.theory.melting import Thresholds
from hkviewer.theory.regimes import NO_REGIME, Regime
from hkviewer.theory.report import Theory
from hkviewer.theory.stability import MOVING_PARTIES, Stability, thresholds_of


def caveat(reasons: tuple[str, ...] | list[str]) -> list[str]:
    if not reasons:
        return []
    return [f"The theory's assumptions do not hold here: {'; '.join(reasons)}."]


def _stability_verdict(stability: Stability) -> str:
    """Say whether ripples grow at the present noise, or else that σ_c cannot tell."""
    if stability.mu_pv:
        return "With parties, the paper's bound σ_c does not say where clusters form or melt."
    if stability.caveats:
        return "Here σ_c does not say whether clusters form."
    if stability.sigma_v < stability.sigma_c:
        return f"σ_v = {stability.sigma_v:.4g} is below it: ripples grow into clusters."
    return f"σ_v = {stability.sigma_v:.4g} is not below it: ripples die out."


def on_stability(stability: Stability) -> list[str]:
    return [
        f"Critical noise σ_c = {stability.sigma_c:.4f} (root of γ)",
        f"Small-radius form: {stability.sigma_c_small_radius:.4f}",
        f"Published form: {stability.sigma_c_published:.4f}",
        _stability_verdict(stability),
    ]


def on_spacing(stability: Stability) -> list[str]:
    """Say how many clusters form first and how far apart, if theory can tell."""
    count = stability.cluster_count
    if count is None:
        return []
    if count < 1.5:
        return ["Evenly spread voters have room for about one cluster."]
    clusters = f"about {count:.0f} clusters"
    if count >= 2.5:  # The spacing of only two clusters is set by the size of the space.
        clusters += f", {stability.spacing:.2g} apart"
    return [f"Evenly spread voters first form {clusters}. With noise, some merge later."]


def _threshold_lines(thresholds: Thresholds) -> list[str]:
    sigma_form, sigma_melt, why_missing = thresholds
    if sigma_melt is None:
        return [
            f"Clusters form below σ_form = {sigma_form:.3g}",
            f"They may outlast that noise, but σ_melt was not found: {why_missing}.",
        ]
    if thresholds.differ:
        return [
            f"Clusters form below σ_form = {sigma_form:.3g}",
            f"A large one lasts up to σ_melt = {sigma_melt:.3g}",
        ]
    return [f"Clusters form and melt at the same noise, σ_melt = {sigma_melt:.3g}"]


def _melting_verdict(stability: Stability, thresholds: Thresholds) -> str:
    """Say what the present noise does. Where the assumptions fail, say only what it would do."""
    sigma_form, sigma_melt, _ = thresholds
    clusters_form = sigma_form is not None and stability.sigma_v < sigma_form
    if clusters_form:
        place = "below both" if thresholds.differ else "below it"
        subject = "voters"
        outcome = "gather into clusters"
    elif sigma_melt is None:
        place = "above σ_form"
        subject = "evenly spread voters"
        outcome = "stay so"
    elif stability.sigma_v <= sigma_melt:
        place = "between the two"
        subject = "an even crowd and one large cluster"
        outcome = "each stay as they are"
    else:
        place = "above both" if thresholds.differ else "above it"
        subject = "clusters"
        outcome = "dissolve"
    opening = f"σ_v = {stability.sigma_v:.4g} is {place}"

    caveats = stability.melting_caveats
    if not caveats:
        return f"{opening}, so {subject} {outcome}."
    if any(reason != MOVING_PARTIES for reason in caveats):
        return f"{opening}, but this run need not follow the theory: {'; '.join(caveats)}."

    verdict = f"{opening}, so {subject} would {outcome} if the parties stayed where they are."
    if clusters_form:
        return verdict
    return f"{verdict} These parties move, and can hold a cluster at more noise if they meet."


def on_melting(stability: Stability, thresholds: Thresholds) -> list[str]:
    """Give σ_form and σ_melt, what they mean for the present noise, and their limits."""
    if thresholds.sigma_form is None:
        return [f"There is no σ_form or σ_melt: {thresholds.why_missing}."]

    limits = "This is for very many voters, after a very long time under the present rules."
    if thresholds.differ:
        limits += " Smaller clusters melt sooner, and chance can tip a small crowd either way."
    if UNLIKE_VOTERS in stability.caveats:
        limits += " It counts all groups together, so a small one may stay gathered at more noise."
    return [*_threshold_lines(thresholds), _melting_verdict(stability, thresholds), limits]


def on_contrast(now: float, chance: float) -> str:
    return (
        "Contrast is the share of voters who would have to move to even out the crowd. "
        f"This run's is {now:.2f}; chance alone gives about {chance:.2f}."
    )


def _ticked(condition: str, *, holds: bool) -> str:
    mark = "✓" if holds else "✗"
    return f"{mark} {condition}"


def _consensus_verdict(criterion: Consensus) -> str:
    if criterion.guaranteed and criterion.meeting_point:
        coordinates = ", ".join(f"{x:.3f}" for x in criterion.meeting_point)
        return f"Consensus is guaranteed, at ({coordinates})."
    if criterion.published:
        return "The published form promises consensus, but is not sufficient."
    return "Consensus is not guaranteed."


def on_consensus(criterion: Consensus) -> list[str]:
    """Tick off the criterion's conditions and give the verdict, or say why it does not apply."""
    if criterion.obstacles:
        return [f"The criterion does not apply: {'; '.join(criterion.obstacles)}."]
    return [
        f"Smallest radius R = {criterion.radius:.3g}; diam E = {criterion.diameter:.3g}",
        _ticked("μ_pp < μ_vp", holds=criterion.attraction_wins),
        _ticked("R > diam E (corrected)", holds=criterion.radius > criterion.diameter),
        _ticked("R > diam E / 2 (published)", holds=criterion.radius > criterion.diameter / 2),
        _consensus_verdict(criterion),
    ]


def on_regimes(regimes: tuple[Regime, ...]) -> list[str]:
    """Give a line for each pair of parties, with their distance and their regime."""
    lines = []
    for pair in regimes:
        reasons = "; ".join(pair.caveats)
        if pair.regime == NO_REGIME:
            verdict = f"no regime, as {reasons}"
        elif reasons:
            verdict = f"{pair.regime} by the paper's rule, but {reasons}"
        else:
            verdict = pair.regime
        names = " – ".join(pair.parties)
        lines.append(f"{names}, {pair.distance:.2f} apart: {verdict}")
    return lines


def _on_clusters(theory: Theory) -> list[str]:
    lines = on_spacing(theory.stability)
    if theory.base_width is not None:
        lines.append(
            f"If the parties share all voters equally, a base is {theory.base_width:.3f} wide."
        )
    lines += caveat(theory.width_caveats)
    lines += on_regimes(theory.regimes)
    return lines


def by_subject(theory: Theory) -> dict[str, list[str]]:
    """Return everything that theory says, as lines under their headings."""
    stability = theory.stability
    return {
        "Melting": on_melting(stability, thresholds_of(stability)),
        "Stability": on_stability(stability) + caveat(stability.caveats),
        "Consensus without noise": on_consensus(theory.consensus),
        "Clusters": _on_clusters(theory),
    }
