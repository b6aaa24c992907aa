"""Theory in sentences, for the window and the command line alike."""

from hkviewer.theory.assumptions import UNLIKE_VOTERS
from hkviewer.theory.consensus import Consensus
from hkviewer.theory.melting import Thresholds
from hkviewer.theory.regimes import NO_REGIME, Regime
from hkviewer.theory.report import Theory
from hkviewer.theory.stability import MOVING_PARTIES, Stability, thresholds_of


def caveat(reasons: tuple[str, ...] | list[str]) -> list[str]:
    """Return a list of one sentence that gives the `reasons`; empty if there are none."""
    return [f"The theory's assumptions do not hold here: {'; '.join(reasons)}."] if reasons else []


def stability_verdict(found: Stability) -> str:
    """Return what the σ_c of `found` says of its noise: nothing, outside its assumptions."""
    if found.mu_pv:
        return "With parties, the paper's bound σ_c does not say where clusters form or melt."
    if found.caveats:
        return "Here σ_c does not say whether clusters form."
    below = found.sigma_v < found.sigma_c
    verdict = "below it: ripples grow into clusters" if below else "not below it: ripples die out"
    return f"σ_v = {found.sigma_v:.4g} is {verdict}."


def on_stability(found: Stability) -> list[str]:
    """Return lines that give the three forms of the critical noise of `found`, and the verdict."""
    return [
        f"Critical noise σ_c = {found.sigma_c:.4f} (root of γ)",
        f"Small-radius form: {found.sigma_c_small_radius:.4f}",
        f"Published form: {found.sigma_c_published:.4f}",
        stability_verdict(found),
    ]


def on_spacing(found: Stability) -> list[str]:
    """Return a line on the spacing and number of the first clusters of `found`, if it has them."""
    count = found.cluster_count
    if count is None:
        return []
    if count < 1.5:
        return ["Evenly spread voters have room for about one cluster."]
    clusters = f"about {count:.0f} clusters"
    if count >= 2.5:  # Two are spaced by the size of the space instead.
        clusters += f", {found.spacing:.2g} apart"
    return [f"Evenly spread voters first form {clusters}. With noise, some merge later."]


def _state_thresholds(thresholds: Thresholds) -> list[str]:
    form, melt, why = thresholds
    if melt is None:
        return [
            f"Clusters form below σ_form = {form:.3g}",
            f"They may outlast that noise, but σ_melt was not found: {why}.",
        ]
    if thresholds.differ:
        return [
            f"Clusters form below σ_form = {form:.3g}",
            f"A large one lasts up to σ_melt = {melt:.3g}",
        ]
    return [f"Clusters form and melt at the same noise, σ_melt = {melt:.3g}"]


def _melting_verdict(found: Stability, thresholds: Thresholds) -> str:
    """Say what the noise does. Where the assumptions fail, say only what it would do."""
    form, melt, _ = thresholds
    if form and found.sigma_v < form:
        place = "below both" if thresholds.differ else "below it"
        subject, outcome = "voters", "gather into clusters"
    elif melt is None:
        place = "above σ_form"
        subject, outcome = "evenly spread voters", "stay so"
    elif found.sigma_v <= melt:
        place = "between the two"
        subject, outcome = "an even crowd and one large cluster", "each stay as they are"
    else:
        place = "above both" if thresholds.differ else "above it"
        subject, outcome = "clusters", "dissolve"
    opening = f"σ_v = {found.sigma_v:.4g} is {place}"
    if set(found.melting_caveats) - {MOVING_PARTIES}:
        reasons = "; ".join(found.melting_caveats)
        return f"{opening}, but this run need not follow the theory: {reasons}."
    if not found.melting_caveats:
        return f"{opening}, so {subject} {outcome}."
    verdict = f"{opening}, so {subject} would {outcome} if the parties stayed where they are."
    if form and found.sigma_v < form:
        return verdict
    return f"{verdict} These parties move, and can hold a cluster at more noise if they meet."


def on_melting(found: Stability, thresholds: Thresholds) -> list[str]:
    """Return lines that give the `thresholds`, and what they say of the noise of `found`."""
    if thresholds.sigma_form is None:
        return [f"There is no σ_form or σ_melt: {thresholds.why_missing}."]
    lines = _state_thresholds(thresholds)
    lines.append(_melting_verdict(found, thresholds))
    limit = "This is for very many voters, after a very long time under the present rules."
    if thresholds.differ:
        limit += " Smaller clusters melt sooner, and chance can tip a small crowd either way."
    if UNLIKE_VOTERS in found.caveats:
        limit += " It counts all groups together, so a small one may stay gathered at more noise."
    lines.append(limit)
    return lines


def on_contrast(now: float, chance: float) -> str:
    """Return a sentence on the contrast that a run has `now`, and what `chance` would give."""
    return (
        "Contrast is the share of voters who would have to move to even out the crowd. "
        f"This run's is {now:.2f}; chance alone gives about {chance:.2f}."
    )


def on_consensus(found: Consensus) -> list[str]:
    """Return lines that tick off the conditions of `found`, and give the verdict.

    If the criterion does not apply, a single line says why.
    """
    if found.obstacles:
        return [f"The criterion does not apply: {'; '.join(found.obstacles)}."]

    def condition(holds: bool, text: str) -> str:
        return f"{'✓' if holds else '✗'} {text}"

    verdict = "Consensus is not guaranteed."
    if found.guaranteed and found.meeting_point:
        verdict = (
            f"Consensus is guaranteed, at ({', '.join(f'{x:.3f}' for x in found.meeting_point)})."
        )
    elif found.published:
        verdict = "The published form promises consensus, but is not sufficient."
    return [
        f"Smallest radius R = {found.radius:.3g}; diam E = {found.diameter:.3g}",
        condition(found.attraction_wins, "μ_pp < μ_vp"),
        condition(found.radius > found.diameter, "R > diam E (corrected)"),
        condition(found.radius > found.diameter / 2, "R > diam E / 2 (published)"),
        verdict,
    ]


def on_regimes(found: tuple[Regime, ...]) -> list[str]:
    """Return a line for each pair of parties in `found`, with their distance and their regime."""
    lines = []
    for pair in found:
        reasons = "; ".join(pair.caveats)
        if pair.regime == NO_REGIME:
            verdict = f"no regime, as {reasons}"
        elif reasons:
            verdict = f"{pair.regime} by the paper's rule, but {reasons}"
        else:
            verdict = pair.regime
        lines.append(f"{' – '.join(pair.parties)}, {pair.distance:.2f} apart: {verdict}")
    return lines


def by_subject(found: Theory) -> dict[str, list[str]]:
    """Return all that `found` says, as lines under their headings."""
    clusters = on_spacing(found.stability)
    if found.base_width is not None:
        clusters.append(
            f"If the parties share all voters equally, a base is {found.base_width:.3f} wide."
        )
    clusters += caveat(found.width_caveats)
    clusters += on_regimes(found.regimes)
    return {
        "Melting": on_melting(found.stability, thresholds_of(found.stability)),
        "Stability": on_stability(found.stability) + caveat(found.stability.caveats),
        "Consensus without noise": on_consensus(found.consensus),
        "Clusters": clusters,
    }
