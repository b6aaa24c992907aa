"""The Edit menu."""

from functools import partial

from hkviewer.gui.commands.command import Command, Entry, Separator
from hkviewer.gui.export.menu_items import ExportActions
from hkviewer.gui.live_view import LiveView
from hkviewer.gui.panels.control_tabs import ControlTabs
from hkviewer.gui.talk.scene_list import SceneList
from hkviewer.gui.undo_router import UndoRouter
from hkviewer.gui.workspace import Workspace


def edit_menu(
    workspace: Workspace,
    undo_router: UndoRouter,
    exports: ExportActions,
    run_view: LiveView,
    control_tabs: ControlTabs,
    scene_list: SceneList,
) -> list[Entry]:
    view_options = workspace.view_options
    parties = control_tabs.parties

    def can_undo() -> bool:
        # A drag under way is not in the history yet, but Undo ends it and then takes it back.
        return undo_router.history_to_undo().canUndo() or workspace.editor.held is not None

    def party_is_selected() -> bool:
        return bool(view_options.selected)

    def select_party(direction: int) -> None:
        parties.select_next(direction)
        view_options.set(follow=view_options.selected)
        run_view.setFocus()  # So that Shift and the arrows move it.

    def delete() -> None:
        if scene_list.hasFocus():
            scene_list.document.remove()
        else:
            control_tabs.delete()

    return [
        Command(
            "undo",
            title=lambda: f"&Undo {undo_router.history_to_undo().undoText()}",
            run=lambda: undo_router.history_to_undo().undo(),
            keys="Ctrl+Z",
            enabled=can_undo,
        ),
        Command(
            "redo",
            title=lambda: f"&Redo {undo_router.history_to_redo().redoText()}",
            run=lambda: undo_router.history_to_redo().redo(),
            keys="Ctrl+Shift+Z Ctrl+Y",
            enabled=lambda: undo_router.history_to_redo().canRedo(),
        ),
        Separator(),
        Command("copy", "&Copy Picture", exports.copy, keys="Ctrl+C"),
        Separator(),
        Command("add", "&Add Party", parties.add.click, keys="A"),
        Command("next-party", "Select &Next Party", partial(select_party, 1), keys="]"),
        Command("previous-party", "Select &Previous Party", partial(select_party, -1), keys="["),
        Command(
            "rename",
            "Rena&me Party",
            control_tabs.rename_party,
            keys="F2 Ctrl+R",
            enabled=party_is_selected,
        ),
        Command(
            "recolour", "Reco&lour Party…", parties.recolour_selected, enabled=party_is_selected
        ),
        Command("delete", "&Delete Party or Event", delete, keys="Del Backspace"),
    ]
