"""Measures of what a vote held now would show."""

from hkviewer.analysis.measures.base import Measure

TURNOUT = Measure(
    "turnout",
    "Turnout",
    "The share of voters who vote.",
    lambda moment: moment.tally.turnout,
    rank=6,
)
EFFECTIVE_PARTIES = Measure(
    "effective_parties",
    "Effective number of parties",
    "1 / Σ share², after Laakso and Taagepera; 0 if nobody votes.",
    lambda moment: moment.tally.effective_parties,
    rank=7,
)
