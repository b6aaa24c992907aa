"""The Election tab: who would win if the vote were held now, and under which rules."""

from dataclasses import asdict
from typing import Any

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QLayout

from hkviewer.analysis.elections import Election
from hkviewer.gui.panels.base import Panel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import column, form, label
from hkviewer.gui.widgets.markup import table
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.playback.snapshot import ELECTION, Snapshot
from hkviewer.scenario.types import ElectionRules, Party
from hkviewer.sequences import shortened
from hkviewer.views.core.theme import Theme

_FIXED_RULES = (
    "Everyone votes for the nearest party. Seats go by D'Hondt. A tie goes to the party listed "
    "first; in a runoff, the one listed last drops out."
)
_MAX_NAME_LENGTH = 18


class ElectionPanel(Panel):
    """Shows the results and edits the rules. It asks the worker for elections while visible."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        super().__init__(editor, view_options)
        self.as_election = QCheckBox("Show this scenario as an election")
        self.as_election.setToolTip(
            "Switches on territories and vote shares, and keeps the rules below."
        )
        self.as_election.clicked.connect(self._switch_election)

        self.winners = label(symbols=True)
        self.results = label(symbols=True)

        self.abstain = QCheckBox("Voters out of reach stay at home")
        self.abstain.clicked.connect(lambda checked: self._set_rule("abstain", checked))
        seat_rules = self._build_seat_rules()

        layout = column(
            label("If the vote were held now", role="heading"),
            self.as_election,
            self.winners,
            self.results,
            label("Rules", role="heading"),
            self.abstain,
            seat_rules,
            label(_FIXED_RULES, role="note"),
            None,
        )
        self.fill(layout)

    def _build_seat_rules(self) -> QLayout:
        self.seats = NumberEdit(name="Seats", whole=True)
        self.seats.entered.connect(lambda: self._set_rule("seats", self.seats.number))
        self.threshold = NumberEdit(name="Threshold", unit="%")
        self.threshold.entered.connect(self._set_threshold)
        return form(("Seats", self.seats), ("Threshold, %", self.threshold))

    def _switch_election(self, checked: bool) -> None:
        rules = asdict(ElectionRules()) if checked else None
        self.editor.set_up("switch the election", {"election": rules})

    def _set_rule(self, rule: str, value: Any) -> None:
        self.editor.set_up("change the election's rules", {f"election.{rule}": value})

    def _set_threshold(self) -> None:
        percent = self.threshold.number
        if isinstance(percent, str) or not 0 <= percent <= 100:
            self.editor.refused.emit("The threshold is a percentage: give a number from 0 to 100.")
        else:
            self._set_rule("threshold", percent / 100)

    def showEvent(self, _event: QShowEvent) -> None:
        self.view_options.ask_for(ELECTION, wanted=True)

    def hideEvent(self, _event: QHideEvent) -> None:
        self.view_options.ask_for(ELECTION, wanted=False)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        self.as_election.setChecked(snapshot.scenario.election is not None)
        rules = snapshot.scenario.election or ElectionRules()
        self.abstain.setChecked(rules.abstain)
        self.seats.show_value(rules.seats)
        self.threshold.show_value(100 * rules.threshold)

        # The first snapshots after the tab is shown do not have an election yet.
        election: Election | None = snapshot.results.get(ELECTION.name)
        if election:
            parties = snapshot.state.setup.parties
            self.winners.setText(_winners_table(election))
            self.results.setText(_results_table(election, parties, self.view_options.theme))


def _winners_table(election: Election) -> str:
    if not election.parties:
        return "Add a party to hold an election."
    rows = [
        ("Most votes (plurality)", shortened(election.plurality or "nobody", _MAX_NAME_LENGTH)),
        ("Instant runoff", shortened(election.runoff or "nobody", _MAX_NAME_LENGTH)),
        ("Beats all (Condorcet)", shortened(election.condorcet or "nobody", _MAX_NAME_LENGTH)),
        ("Turnout", f"{election.turnout:.1%}"),
        ("Effective parties", f"{election.effective_parties:.2f}"),
    ]
    return table(header=(), rows=rows, left_columns=1)


def _results_table(election: Election, parties: tuple[Party, ...], theme: Theme) -> str:
    """Return HTML with each party's votes and seats.

    Media outlets are left out, since they do not stand for election.
    """
    rows = []
    colours = []
    results = zip(parties, election.parties, election.shares, election.seats, strict=True)
    for party, name, share, seats in results:
        if party.stands:
            rows.append((shortened(name, _MAX_NAME_LENGTH), f"{share:.1%}", str(seats)))
            colours.append(theme.party(party))
    if not rows:
        return ""
    return table(header=("Party", "Vote", "Seats"), rows=rows, left_columns=1, dot_colours=colours)
