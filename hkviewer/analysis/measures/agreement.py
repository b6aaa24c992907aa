"""Measures of how close together the agents stand."""

from hkviewer.analysis.measures.base import Measure

Q_VV = Measure(
    "q_vv",
    "Clustering",
    "The share of pairs of voters who are close enough to listen to each other.",
    lambda moment: moment.diagnostics.q_vv,
    symbol="Q_vv",
    sampled=True,
    rank=1,
)
D_HAT = Measure(
    "d_hat",
    "Consensus",
    "Near 0 when voters and parties are spread evenly, and 1 when all agree.",
    lambda moment: moment.diagnostics.d_hat,
    symbol="D̂",
    sampled=True,
    rank=2,
)
