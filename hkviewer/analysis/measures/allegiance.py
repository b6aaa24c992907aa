"""Measures of how many parties reach each voter."""

from hkviewer.analysis.measures.base import Measure

BASE = Measure(
    "base",
    "Party base",
    "The share of voters within reach of exactly one party.",
    lambda moment: moment.diagnostics.base,
    rank=3,
)
SWING = Measure(
    "swing",
    "Swing voters",
    "The share of voters within reach of several parties.",
    lambda moment: moment.diagnostics.swing,
    rank=4,
)
DISAFFECTED = Measure(
    "disaffected",
    "Disaffected voters",
    "The share of voters whom no party reaches.",
    lambda moment: moment.diagnostics.disaffected,
    rank=5,
)
