"""The legend: one line of parties, kinds of voters and notes, cut down to fit its room.

Widths are in em, the height of ordinary text. A media outlet is a `Party` that does not stand for
election, and its swatch is a diamond.
"""

from collections.abc import Iterator

from hkviewer.scenario.influence import EVEN, shape_name
from hkviewer.scenario.types import Party
from hkviewer.strategies.registry import FORCES
from hkviewer.views.annotations.base import Annotation
from hkviewer.views.annotations.key_entries import (
    KEY_TEXT_SIZE,
    NAME_ROOM,
    SWATCH_RADIUS,
    KeyEntry,
    draw_swatch,
    is_worth_mentioning,
    swatch_room,
)
from hkviewer.views.core.painter import Painter, name_with_suffix, width_of
from hkviewer.views.core.theme import Theme
from hkviewer.views.layers import shown_layers
from hkviewer.views.view_state import ViewState

_NOTE_ROOM = 30
"""The greatest width of a note, and of the words beside a swatch of several colours, in em."""
_NARROWER_NAME_ROOMS = (12, 10, 8, 7)
"""The widths to which the parties' names and shares are cut in turn, in em."""


def _text_room(entry: KeyEntry) -> float:
    """Return the greatest width of an entry's words, in em."""
    return NAME_ROOM if len(entry.colours) == 1 else _NOTE_ROOM


def _outlet_entry(outlet: Party, theme: Theme, em: float) -> KeyEntry:
    suffix = "" if "outlet" in outlet.name.lower() else " (outlet)"
    text = name_with_suffix(outlet.name, suffix, KEY_TEXT_SIZE * em, limit=NAME_ROOM * em)
    return KeyEntry(text, (theme.party(outlet),))


def _name_with_strategy(party: Party) -> str:
    """Return the party's name, followed by its strategy if that tells the reader anything."""
    name_says_it = party.strategy.lower() in party.name.lower()
    if party.strategy == FORCES or party.pinned or name_says_it:
        return party.name
    return f"{party.name} ({party.strategy})"


def _voter_entries(view_state: ViewState, theme: Theme, em: float) -> list[KeyEntry]:
    """Return the key to those colours of the voters that are not the parties' own."""
    snapshot = view_state.snapshot
    colouring = snapshot.request.colour
    groups = snapshot.state.setup.groups
    colours = theme.classes(colouring, len(groups))

    if colouring == "start":
        return [KeyEntry(_starting_opinion_text(view_state, em), colours)]
    if colouring == "group" and len(groups) > 1:
        groups_with_colours = zip(groups, colours, strict=True)
        return [KeyEntry(group.name, (colour,)) for group, colour in groups_with_colours]
    if colouring == "vote":
        if snapshot.measurements.values["turnout"] < 1:
            return [KeyEntry("Stay at home", (theme.disaffected,))]
        return []
    if colouring == "allegiance":
        return _allegiance_entries(view_state, theme)
    return [KeyEntry("Voters", colours)]


def _starting_opinion_text(view_state: ViewState, em: float) -> str:
    name = "Starting opinion"
    if view_state.space.dimensions > 1:
        across, _up = view_state.axes
        name += f" on {view_state.space.axis_name(across)}"
    return name_with_suffix(name, ", low to high", KEY_TEXT_SIZE * em, limit=_NOTE_ROOM * em)


def _allegiance_entries(view_state: ViewState, theme: Theme) -> list[KeyEntry]:
    if "shares" in view_state.layers:  # The bar of shares has its own key to these.
        return []
    entries = []
    if is_worth_mentioning(view_state.snapshot, "swing"):
        entries.append(KeyEntry("Swing", (theme.swing,)))
    if is_worth_mentioning(view_state.snapshot, "disaffected"):
        entries.append(KeyEntry("Disaffected", (theme.disaffected,)))
    return entries


def _notes(view_state: ViewState) -> list[str]:
    """Return the notes on how to read the picture. Earlier ones have the first claim to room."""
    snapshot = view_state.snapshot
    space = view_state.space
    model = snapshot.state.setup.model
    one_pane = not view_state.side_by_side
    notes = []

    if snapshot.influence and not view_state.shows(snapshot.influence.position):
        notes.append("the one you follow is out of view")
    if view_state.band:
        notes.append(f"band: median and 10–90% of {len(view_state.band.courses)} other seeds")
    for layer in shown_layers(view_state.layers, space):
        if layer.key:
            notes.append(layer.key(snapshot))
    if view_state.overlay and one_pane:
        notes.append("dashed: the comparison")
    if snapshot.request.colour == "vote":
        notes.append("voters in the colour of their vote")
    edges_are_in_view = not view_state.spec.zoom.issues
    if space.periodic and edges_are_in_view:
        notes.append("top and bottom join" if space.dimensions == 1 else "opposite edges join")
    if model.influence != EVEN and one_pane:
        notes.append(f"influence: {shape_name(model.influence)}")
    if model.by_neighbours and one_pane:
        notes.append("pull divided by neighbours")
    if snapshot.scenario.method == "mesh":
        notes.append("mesh forces")
    if view_state.band:
        notes.append("thin lines: outliers")
    return notes


class Legend(Annotation):
    """The key to the voters' colours and the parties', and notes on how to read the picture."""

    def draw(self, painter: Painter) -> None:
        theme = painter.theme
        em = painter.em
        outlets = [party for party, _ in self.view_state.parties if not party.stands]
        outlet_entries = {_outlet_entry(outlet, theme, em) for outlet in outlets}

        x = self.area.left()
        y = self.area.center().y()
        for entry in self._entries_that_fit():
            if entry in outlet_entries:
                painter.diamond(x + SWATCH_RADIUS * em, y, radius=0.5 * em, fill=entry.colours[0])
            else:
                draw_swatch(painter, x, y, entry.colours)
            x += swatch_room(entry.colours) * em

            colour = theme.ink if entry.colours else theme.muted
            limit = _text_room(entry) * em
            text_width = painter.text(x, y, entry.text, colour, size=KEY_TEXT_SIZE, limit=limit)
            x += text_width + em

    def _entries_that_fit(self) -> list[KeyEntry]:
        """Return the voters' entries, with as much of the parties and the notes as has room."""
        voters = _voter_entries(self.view_state, self.plot_style.theme, self.plot_style.em)

        entries = voters
        for parties in self._party_listings():
            candidate = list(parties)
            left_out = len(self.view_state.parties) - len(parties)
            if left_out > 0:
                candidate.append(KeyEntry(f"+{left_out} more"))
            candidate += voters
            if self._fits(candidate):
                entries = candidate
                break

        for note in _notes(self.view_state):
            candidate = [*entries, KeyEntry(note)]
            if self._fits(candidate):
                entries = candidate
        return entries

    def _fits(self, entries: list[KeyEntry]) -> bool:
        em = self.plot_style.em
        width = 0.0
        for entry in entries:
            width += min(width_of(entry.text, em * KEY_TEXT_SIZE), _text_room(entry) * em)
            width += (swatch_room(entry.colours) + 1) * em
        return width <= self.area.width() + em  # The last entry needs no gap after it.

    def _party_listings(self) -> Iterator[list[KeyEntry]]:
        """Yield ways of listing the parties, from the fullest to the shortest.

        The strategies are dropped first, then the ends of long names, then the shares of the vote,
        and last whole parties.
        """
        view_state = self.view_state
        parties = [party for party, _ in view_state.parties if party.name in view_state.named]
        if not parties:
            return
        layers = view_state.layers
        with_shares = (
            "votes" in layers and "scoreboard" not in layers and not view_state.side_by_side
        )

        yield self._party_entries(parties, strategies=True, shares=with_shares)
        without_strategies = self._party_entries(parties, strategies=False, shares=with_shares)
        yield without_strategies
        if with_shares:
            for room in _NARROWER_NAME_ROOMS:
                yield self._party_entries(parties, strategies=False, shares=True, room=room)
            yield self._party_entries(parties, strategies=False, shares=False)
        for count in reversed(range(1, len(parties))):
            yield without_strategies[:count]

    def _party_entries(
        self, parties: list[Party], *, strategies: bool, shares: bool, room: float = NAME_ROOM
    ) -> list[KeyEntry]:
        """Return an entry for each party, with its strategy and its share of the vote if asked.

        A name is cut to fit in `room`, which is in em, and a share never is. A media outlet's entry
        is always the same.
        """
        theme = self.plot_style.theme
        em = self.plot_style.em
        vote_shares = self.view_state.snapshot.measurements.shares

        entries = []
        for party in parties:
            if not party.stands:
                entries.append(_outlet_entry(party, theme, em))
                continue
            name = _name_with_strategy(party) if strategies else party.name
            suffix = f" {vote_shares.get(party.id, 0):.0%}" if shares else ""
            text = name_with_suffix(name, suffix, KEY_TEXT_SIZE * em, limit=room * em)
            entries.append(KeyEntry(text, (theme.party(party),)))
        return entries
