"""The Election tab: who would win if the vote were held now."""

from dataclasses import asdict
from itertools import compress
from typing import Any

from PySide6.QtWidgets import QCheckBox

from hkviewer.gui.panels.base import Panel
from hkviewer.gui.state.editor import Editor
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.gui.widgets.layouts import column, form, label
from hkviewer.gui.widgets.markup import table
from hkviewer.gui.widgets.number_edit import NumberEdit
from hkviewer.playback.snapshot import ELECTION, Snapshot
from hkviewer.scenario.types import ElectionRules

_TIES = (
    "Everyone votes for the nearest party. Seats go by D'Hondt. A tie goes to the party listed "
    "first; in a runoff, the one listed last drops out."
)


def _short(name: str) -> str:
    return name if len(name) <= 18 else name[:17] + "…"


class ElectionPanel(Panel):
    """Shows the results and edits the rules. It asks the worker for elections while visible."""

    def __init__(self, editor: Editor, view_options: ViewOptions) -> None:
        """Change the rules through `editor`, and ask for results through `view_options`."""
        super().__init__(editor, view_options)
        self.drawn = QCheckBox("Show this scenario as an election")
        self.drawn.setToolTip("Switches on territories and vote shares, and keeps the rules below.")
        self.drawn.clicked.connect(self._switch)
        self.results, self.winners = label(symbols=True), label(symbols=True)
        self.abstain = QCheckBox("Voters out of reach stay at home")
        self.abstain.clicked.connect(lambda on: self._set("abstain", on))
        self.seats = NumberEdit(name="Seats", whole=True)
        self.threshold = NumberEdit(name="Threshold", unit="%")
        self.seats.entered.connect(lambda: self._set("seats", self.seats.number))
        self.threshold.entered.connect(self._set_threshold)
        rules = form(("Seats", self.seats), ("Threshold, %", self.threshold))
        self.fill(
            column(
                label("If the vote were held now", "heading"),
                self.drawn,
                self.winners,
                self.results,
                label("Rules", "heading"),
                self.abstain,
                rules,
                label(_TIES, "note"),
                None,
            )
        )

    def _switch(self, on: bool) -> None:
        self.editor.set_up(
            "switch the election", {"election": asdict(ElectionRules()) if on else None}
        )

    def _set(self, rule: str, value: Any) -> None:
        self.editor.set_up("change the election's rules", {f"election.{rule}": value})

    def _set_threshold(self) -> None:
        percent = self.threshold.number
        if isinstance(percent, str) or not 0 <= percent <= 100:
            self.editor.refused.emit("The threshold is a percentage: give a number from 0 to 100.")
        else:
            self._set("threshold", percent / 100)

    def showEvent(self, event: Any) -> None:
        self.view_options.ask_for(ELECTION, True)

    def hideEvent(self, event: Any) -> None:
        self.view_options.ask_for(ELECTION, False)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        rules, found = (
            snapshot.scenario.election or ElectionRules(),
            snapshot.results.get(ELECTION.name),
        )
        self.drawn.setChecked(snapshot.scenario.election is not None)
        self.abstain.setChecked(rules.abstain)
        self.seats.show_value(rules.seats)
        self.threshold.show_value(100 * rules.threshold)
        if not found:
            return
        winners = [
            ("Most votes (plurality)", _short(found.plurality or "nobody")),
            ("Instant runoff", _short(found.runoff or "nobody")),
            ("Beats all (Condorcet)", _short(found.condorcet or "nobody")),
            ("Turnout", f"{found.turnout:.1%}"),
            ("Effective parties", f"{found.effective_parties:.2f}"),
        ]
        self.winners.setText(
            table((), winners, 1) if found.parties else "Add a party to hold an election."
        )
        rows = [
            (_short(name), f"{share:.1%}", str(seats))
            for name, share, seats in zip(found.parties, found.shares, found.seats, strict=True)
        ]
        rows, parties = list(compress(rows, snapshot.state.stands)), snapshot.state.setup.parties
        colours = [self.view_options.theme.party(party) for party in parties if party.stands]
        self.results.setText(table(("Party", "Vote", "Seats"), rows, 1, colours) if rows else "")
