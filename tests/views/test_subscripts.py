"""Which underscores mark the subscript of one of the model's symbols."""

from hkviewer.views.core.plain_text import SUBSCRIPT


def test_a_symbol_may_touch_chinese_but_not_a_latin_word():
    assert SUBSCRIPT.findall("当σ_v增大, xR_pv, R_vvx, R_pp.") == ["v", "pp"]
