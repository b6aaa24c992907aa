"""The Talk menu."""

from functools import partial

from hkviewer.gui.commands.command import Command, Entry, Separator
from hkviewer.gui.presenter import Presenter
from hkviewer.gui.talk.talk_actions import TalkActions
from hkviewer.gui.workspace import Workspace


def talk_menu(workspace: Workspace, talks: TalkActions, presenter: Presenter) -> list[Entry]:
    def is_not_presenting() -> bool:
        return not workspace.view_options.presenting

    def is_editing_talk() -> bool:
        return talks.document.scene is not None and is_not_presenting()

    def present_title() -> str:
        return "&Present the Talk" if talks.document.scene else "&Present This Run"

    return [
        Command(
            "add-scene",
            "&Add to Talk",
            talks.add_scene,
            keys="Ctrl+T",
            enabled=lambda: not presenter.show.active,
        ),
        Command(
            "update-scene",
            "&Update the Scene from the Screen",
            talks.update_scene,
            enabled=is_editing_talk,
        ),
        Separator(),
        Command(
            "present",
            present_title,
            partial(presenter.toggle, scene_index=0),
            keys="F5 Ctrl+Return",
        ),
        Command(
            "present-here",
            "Present from &This Scene",
            lambda: presenter.toggle(scene_index=talks.document.index),
            keys="Shift+F5 Ctrl+Shift+Return",
            enabled=is_editing_talk,
        ),
        Separator(),
        Command("new-talk", "&New Talk", talks.new, enabled=is_not_presenting),
        Command("save-talk", "&Save Talk", talks.save, enabled=is_editing_talk),
        Command("save-talk-as", "Sa&ve Talk As…", talks.save_as, enabled=is_editing_talk),
        Separator(),
        Command(
            "slides", "Export as Po&werPoint Slides…", talks.export_slides, enabled=is_editing_talk
        ),
        Command("talk-movie", "Export as One &Movie…", talks.export_movie, enabled=is_editing_talk),
    ]
