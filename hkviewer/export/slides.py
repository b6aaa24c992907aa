"""A PowerPoint deck, with a movie on each slide that plays as the slide appears."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from hkviewer.files.xml_text import xml_text
from hkviewer.talk.scene import Scene
from hkviewer.views.core.plain_text import runs_right_to_left

# A 16:9 slide, in PowerPoint's English Metric Units.
_SLIDE_WIDTH = 12_192_000
_SLIDE_HEIGHT = 6_858_000

_TITLE_ONLY_LAYOUT = 5
"""The index of that layout in python-pptx's template."""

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
       <p:tgtEl><p:spTgt spid="{shape_id}"/></p:tgtEl>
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


class _Box(NamedTuple):
    """A place on a slide, in English Metric Units."""

    left: int
    top: int
    width: int
    height: int


class Deck:
    """16:9 slides that are added one by one, and then saved. `background` is a colour, #rrggbb."""

    def __init__(self, title: str, background: str) -> None:
        self._presentation: Any = Presentation()
        self._background = RGBColor.from_string(background.removeprefix("#"))
        _widen_template(self._presentation)

        properties = self._presentation.core_properties
        properties.title = xml_text(title)
        properties.author = ""
        properties.last_modified_by = ""
        properties.comments = ""
        now = datetime.now(UTC)
        properties.created = now
        properties.modified = now

    def add(self, scene: Scene, movie: Path, poster: Path, size: tuple[int, int]) -> None:
        """Add a slide for a scene. The files are read at once, and may then be overwritten.

        Args:
            scene: Gives the title, the alternative text and the notes.
            movie: An H.264 MP4.
            poster: The picture that stands for the movie until it plays.
            size: The movie's width and height, in pixels. It is scaled to fit the slide.
        """
        layout = self._presentation.slide_layouts[_TITLE_ONLY_LAYOUT]
        slide = self._presentation.slides.add_slide(layout)
        slide.background.fill.solid()
        slide.background.fill.fore_color.rgb = self._background
        box = _centred_on_slide(size)

        # The movie shows the title too. This one lies behind it, for outlines and screen readers.
        title = slide.shapes.title
        _set_text(title, scene.title, right_to_left_alignment=PP_ALIGN.CENTER)
        _place(title, box)

        with poster.open("rb") as poster_file:
            movie_shape = slide.shapes.add_movie(
                str(movie), *box, poster_frame_image=poster_file, mime_type="video/mp4"
            )
        movie_shape.name = " ".join(title.text.split())
        _set_alternative_text(slide, movie_shape, scene.alternative_text)
        _play_at_once(slide, movie_shape, scene.seconds)

        notes = slide.notes_slide.notes_placeholder
        _set_text(notes, scene.notes, right_to_left_alignment=PP_ALIGN.RIGHT)

    def save(self, path: Path) -> None:
        _list_notes_master(self._presentation)
        self._presentation.save(str(path))


def _widen_template(presentation: Any) -> None:
    """Make python-pptx's 4:3 template 16:9, with its boxes, for slides that a person adds later."""
    stretch = _SLIDE_WIDTH / presentation.slide_width
    master = presentation.slide_master
    shapes = list(master.shapes)
    for layout in master.slide_layouts:
        shapes.extend(layout.shapes)

    # A layout's shape may inherit its box from the master's, so read all before changing any.
    boxes = [_Box(shape.left, shape.top, shape.width, shape.height) for shape in shapes]
    for shape, box in zip(shapes, boxes, strict=True):
        wider = box._replace(left=round(box.left * stretch), width=round(box.width * stretch))
        _place(shape, wider)

    presentation.slide_width = _SLIDE_WIDTH
    presentation.slide_height = _SLIDE_HEIGHT
    slide_size = presentation.element.find(qn("p:sldSz"))
    slide_size.attrib.pop("type", None)  # It still names the size as 4:3.


def _centred_on_slide(size: tuple[int, int]) -> _Box:
    """Return the largest box with the shape of `size` that fits on a slide."""
    pixels_across, pixels_up = size
    scale = min(_SLIDE_WIDTH / pixels_across, _SLIDE_HEIGHT / pixels_up)
    width = round(pixels_across * scale)
    height = round(pixels_up * scale)
    left = (_SLIDE_WIDTH - width) // 2
    top = (_SLIDE_HEIGHT - height) // 2
    return _Box(left, top, width, height)


def _place(shape: Any, box: _Box) -> None:
    shape.left = box.left
    shape.top = box.top
    shape.width = box.width
    shape.height = box.height


def _set_text(shape: Any, text: str, right_to_left_alignment: Any) -> None:
    """Put text in a shape. PowerPoint must be told of each paragraph that runs right to left."""
    shape.text_frame.text = xml_text(text)
    elements = shape.element.xpath(".//a:p")
    for paragraph, element in zip(shape.text_frame.paragraphs, elements, strict=True):
        if runs_right_to_left(paragraph.text):
            paragraph.alignment = right_to_left_alignment
            element.find(qn("a:pPr")).set("rtl", "1")


def _set_alternative_text(slide: Any, shape: Any, text: str) -> None:
    shape_properties = slide.element.xpath(f'.//p:cNvPr[@id="{shape.shape_id}"]')[0]
    shape_properties.set("descr", xml_text(text))


def _play_at_once(slide: Any, movie_shape: Any, seconds: float) -> None:
    timing = _PLAY_AT_ONCE.format(
        namespaces=nsdecls("p"), shape_id=movie_shape.shape_id, milliseconds=round(1000 * seconds)
    )
    video = slide.element.xpath(".//p:video")[0]
    video.addprevious(parse_xml(timing))


def _list_notes_master(presentation: Any) -> None:
    """Add an entry that python-pptx leaves out. Keynote is reported to refuse a deck without it."""
    if presentation.element.find(qn("p:notesMasterIdLst")) is not None:
        return
    notes_master = presentation.notes_master.part
    link = presentation.part.relate_to(notes_master, RELATIONSHIP_TYPE.NOTES_MASTER)
    entry = parse_xml(
        f"<p:notesMasterIdLst {nsdecls('p', 'r')}>"
        f'<p:notesMasterId r:id="{link}"/></p:notesMasterIdLst>'
    )
    presentation.element.find(qn("p:sldMasterIdLst")).addnext(entry)
