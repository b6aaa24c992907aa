"""Theory in sentences, for the window and the command line alike."""

from hkviewer.theory.consensus import Consensus
from hkviewer.theory.melting import why_no_melting_point
from hkviewer.theory.report import Theory
from hkviewer.theory.stability import Stability
from hkviewer.theory.widths import Regime


def caveat(reasons: tuple[str, ...] | list[str]) -> list[str]:
    """Return a list of one sentence that gives the `reasons`; empty if there are none."""
    return [f"The theory's assumptions do not hold here: {'; '.join(reasons)}."] if reasons else []


def stability_verdict(found: Stability) -> str:
    """Return what the σ_c of `found` says of its noise: nothing, outside its assumptions."""
    if found.mu_pv:
        return "With parties, σ_c is only the paper's bound: clusters can melt at far lower noise."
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
    if not (found.spacing and found.cluster_count):
        return []
    if found.cluster_count < 1.5:
        return ["There is room for about one cluster."]
    return [
        f"At first, about {found.cluster_count:.0f} clusters form, {found.spacing:.2g} apart. "
        "With noise, some merge later."
    ]


def on_melting(found: Stability, sigma_melt: float | None) -> list[str]:
    """Return lines that give `sigma_melt`, and what it says of the noise of `found`."""
    if sigma_melt is None:
        why = why_no_melting_point(*found.held[:2]) if found.held else ""
        return [f"There is no σ_melt: {why or 'nothing here makes clusters'}."]
    below = found.sigma_v < sigma_melt
    verdict = "below it: at rest, voters cluster" if below else "above it: clusters melt"
    lines = [
        f"Clusters melt at σ_melt = {sigma_melt:.3g}",
        f"σ_v = {found.sigma_v:.4g} is {verdict}.",
    ]
    still = ", with the parties held where they are" if found.mu_pv else ""
    return [
        *lines,
        f"This is for very many voters{still}. At low noise, a run may rest in another state.",
    ]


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
    return [f"{' – '.join(r.parties)}, {r.distance:.2f} apart: {r.regime}" for r in found]


def by_subject(found: Theory) -> dict[str, list[str]]:
    """Return all that `found` says, as lines under their headings."""
    clusters = on_spacing(found.stability)
    if found.base_width is not None:
        clusters.append(f"Equal party bases are {found.base_width:.3f} wide.")
    clusters += caveat(found.width_caveats)
    clusters += on_regimes(found.regimes)
    return {
        "Melting": on_melting(found.stability, found.stability.sigma_melt),
        "Stability": on_stability(found.stability) + caveat(found.stability.caveats),
        "Consensus without noise": on_consensus(found.consensus),
        "Clusters": clusters,
    }
