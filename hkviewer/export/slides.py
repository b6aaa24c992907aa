"""A PowerPoint deck, with a movie on each slide that plays as the slide appears."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from hkviewer.files.xml_text import xml_text
from hkviewer.talk.scene import Scene
from hkviewer.views.core.plain_text import runs_right_to_left

_WIDTH, _HEIGHT = 12_192_000, 6_858_000
"""16:9, in English Metric Units."""
_TITLE_ONLY = 5
"""The place of that layout in python-pptx's template."""
# python-pptx has no call for playing a movie by itself. In ECMA-376's timing tree, that is a main
# sequence which begins with the slide, and whose one effect is the command to play.
_PLAY_AT_ONCE = """
<p:seq {namespaces} concurrent="1" nextAc="seek">
 <p:cTn id="10" dur="indefinite" nodeType="mainSeq"><p:childTnLst>
  <p:par><p:cTn id="11" fill="hold">
   <p:stCondLst>
    <p:cond delay="indefinite"/><p:cond evt="onBegin" delay="0"><p:tn val="10"/></p:cond>
   </p:stCondLst>
   <p:childTnLst><p:par><p:cTn id="12" fill="hold">
    <p:stCondLst><p:cond delay="0"/></p:stCondLst>
    <p:childTnLst><p:par>
     <p:cTn id="13" presetID="1" presetClass="mediacall" presetSubtype="0" fill="hold"
      nodeType="afterEffect">
      <p:stCondLst><p:cond delay="0"/></p:stCondLst>
      <p:childTnLst><p:cmd type="call" cmd="playFrom(0.0)"><p:cBhvr>
       <p:cTn id="14" dur="{milliseconds}" fill="hold"/>
       <p:tgtEl><p:spTgt spid="{shape}"/></p:tgtEl>
      </p:cBhvr></p:cmd></p:childTnLst>
     </p:cTn>
    </p:par></p:childTnLst>
   </p:cTn></p:par></p:childTnLst>
  </p:cTn></p:par>
 </p:childTnLst></p:cTn>
 <p:prevCondLst>
  <p:cond evt="onPrev" delay="0"><p:tgtEl><p:sldTgt/></p:tgtEl></p:cond>
 </p:prevCondLst>
 <p:nextCondLst>
  <p:cond evt="onNext" delay="0"><p:tgtEl><p:sldTgt/></p:tgtEl></p:cond>
 </p:nextCondLst>
</p:seq>
"""


def _set_text(shape: Any, text: str, right_to_left_alignment: Any) -> None:
    """Put text in a shape. PowerPoint must be told of each paragraph that runs right to left."""
    shape.text_frame.text = xml_text(text)
    elements = shape.element.xpath(".//a:p")
    for paragraph, element in zip(shape.text_frame.paragraphs, elements, strict=True):
        if runs_right_to_left(paragraph.text):
            paragraph.alignment = right_to_left_alignment
            element.find(qn("a:pPr")).set("rtl", "1")


class Deck:
    """Slides that are added one by one, and then saved."""

    def __init__(self, title: str, background: str) -> None:
        """Start an empty 16:9 deck called `title`, with the `background` colour, as #rrggbb."""
        self._deck: Any = Presentation()
        deck, self._background = self._deck, RGBColor.from_string(background[1:])
        stretch, master = _WIDTH / deck.slide_width, deck.slide_master
        # The template is 4:3. Its boxes are widened, for the slides that a person adds later.
        shapes = [shape for each in (master, *master.slide_layouts) for shape in each.shapes]
        places = [(shape.left, shape.top, shape.width, shape.height) for shape in shapes]
        for shape, (left, top, width, height) in zip(shapes, places, strict=True):
            shape.left, shape.width = round(left * stretch), round(width * stretch)
            shape.top, shape.height = top, height
        deck.slide_width, deck.slide_height = _WIDTH, _HEIGHT
        deck.element.find(qn("p:sldSz")).attrib.pop("type", None)
        about = deck.core_properties
        about.title = xml_text(title)
        about.author = about.last_modified_by = about.comments = ""
        about.created = about.modified = datetime.now(UTC)

    def add(self, scene: Scene, movie: Path, poster: Path, size: tuple[int, int]) -> None:
        """Add a slide for a scene. The files are read at once, and may then be used again.

        Args:
            scene: Gives the title, the alternative text and the notes.
            movie: An H.264 MP4.
            poster: The picture that stands for the movie until it plays.
            size: The movie's width and height, in pixels. It is as large as fits the slide.
        """
        slide = self._deck.slides.add_slide(self._deck.slide_layouts[_TITLE_ONLY])
        slide.background.fill.solid()
        slide.background.fill.fore_color.rgb = self._background
        scale = min(_WIDTH / size[0], _HEIGHT / size[1])
        width, height = round(size[0] * scale), round(size[1] * scale)
        place = (_WIDTH - width) // 2, (_HEIGHT - height) // 2, width, height
        # The movie shows the title. This one lies behind it, for outlines and screen readers.
        title = slide.shapes.title
        _set_text(title, scene.title, PP_ALIGN.CENTER)
        title.left, title.top, title.width, title.height = place
        with poster.open("rb") as picture:
            shape = slide.shapes.add_movie(str(movie), *place, picture, "video/mp4")
        shape.name = " ".join(title.text.split())
        slide.element.xpath(f'.//p:cNvPr[@id="{shape.shape_id}"]')[0].set(
            "descr", xml_text(scene.alternative_text)
        )
        timing = _PLAY_AT_ONCE.format(
            namespaces=nsdecls("p"), shape=shape.shape_id, milliseconds=round(1000 * scene.seconds)
        )
        slide.element.xpath(".//p:video")[0].addprevious(parse_xml(timing))
        _set_text(slide.notes_slide.notes_placeholder, scene.notes, PP_ALIGN.RIGHT)

    def save(self, path: Path) -> None:
        """Write the deck to `path`."""
        self._list_notes_master()
        self._deck.save(str(path))

    def _list_notes_master(self) -> None:
        """python-pptx leaves this entry out, and Keynote is reported to refuse such a deck."""
        deck = self._deck
        if deck.element.find(qn("p:notesMasterIdLst")) is not None:
            return
        link = deck.part.relate_to(deck.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
        entry = parse_xml(
            f"<p:notesMasterIdLst {nsdecls('p', 'r')}>"
            f'<p:notesMasterId r:id="{link}"/></p:notesMasterIdLst>'
        )
        deck.element.find(qn("p:sldMasterIdLst")).addnext(entry)
