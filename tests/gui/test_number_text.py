"""No typed number is read as anything but what was meant, in any locale."""

import math
import random

import pytest
from PySide6.QtCore import QLocale

from hkviewer.gui.widgets.number_text import (
    Wanted,
    decimal_mark,
    describe_reading,
    format_numbers,
    readings_of,
)

LOCALES = ["C", "en_US", "de_DE", "fr_FR", "de_CH", "en_IN", "ar_EG", "fa_IR", "sv_SE", "ja_JP"]
ONE = Wanted()
WHOLE = Wanted(whole=True)
TWO = Wanted(counts=[2])
SEVERAL = Wanted(counts=range(1, 17))
PAIRS = Wanted(counts=[2], in_rows=True)


def some_number(generator):
    """Return a number that is short enough to be typed, and its count of decimals.

    Many have three decimals, because those can be mistaken for thousands.
    """
    digits = generator.randrange(10 ** generator.randint(1, 8))
    decimals = generator.choice([0, 1, 2, 3, 3, 3, 4])
    sign = generator.choice([1, 1, -1])
    return sign * digits / 10**decimals, decimals


def with_a_digit_changed(text, generator):
    digit_places = [place for place, character in enumerate(text) if character.isdigit()]
    place = generator.choice(digit_places)
    return text[:place] + generator.choice("0123456789") + text[place + 1 :]


def numbers_in(shown_text):
    """Read a text as the window writes it: a comma is a decimal mark unless a space follows."""
    spaced = shown_text.replace(";", " ").replace(", ", " ")
    words = spaced.replace(",", ".").split()
    return tuple(float(word) for word in words)


@pytest.mark.parametrize(
    ("locale", "wanted", "text", "expected"),
    [
        ("de_DE", WHOLE, "10.000", [(10000,)]),
        ("fr_FR", WHOLE, "10.000", [(10000,)]),
        ("en_US", WHOLE, "10.000", [(10,), (10000,)]),
        ("en_US", WHOLE, "10,000", [(10000,)]),
        ("de_DE", WHOLE, "10,000", [(10,), (10000,)]),
        ("en_US", WHOLE, "1.500", [(1500,)]),
        ("en_US", WHOLE, "10,00", []),
        ("en_US", WHOLE, "2.5", [(2.5,)]),
        ("en_US", WHOLE, "9223372036854775807", [(2**63 - 1,)]),
        ("en_IN", WHOLE, "1,50,000", [(150000,)]),
        ("fr_FR", WHOLE, "10 000", [(10000,)]),
        ("de_CH", WHOLE, "10’000", [(10000,)]),
        ("C", WHOLE, "1e4", [(10000,)]),
        ("de_DE", ONE, "1,500", [(1.5,)]),
        ("en_US", ONE, "1,500", [(1.5,), (1500,)]),
        ("C", ONE, "1,500", [(1.5,), (1500,)]),
        ("de_DE", ONE, "1.500", [(1.5,), (1500,)]),
        ("en_US", ONE, "1.500", [(1.5,)]),
        ("de_DE", ONE, "0.125", [(0.125,)]),
        ("en_US", ONE, "0,125", [(0.125,)]),
        ("en_US", ONE, ",5", [(0.5,)]),
        ("en_US", ONE, "1.234,5", [(1234.5,)]),
        ("de_DE", ONE, "−1,5E−3", [(-0.0015,)]),
        ("en_US", ONE, "۱٫۵۰۰", [(1.5,)]),
        ("ja_JP", ONE, "－０．２５", [(-0.25,)]),
        ("en_US", ONE, "-inf", [(-math.inf,)]),
        ("en_US", TWO, "0.25,1", [(0.25, 1)]),
        ("de_DE", TWO, "0.25,1", [(0.25, 1)]),
        ("en_US", TWO, "(1,0.25)", [(1, 0.25)]),
        ("en_US", TWO, "0,1", [(0, 1)]),
        ("en_US", TWO, "0,05", []),
        ("de_DE", TWO, "0,25,1", []),
        ("de_DE", TWO, "0,25, 0,5", [(0.25, 0.5)]),
        ("en_US", SEVERAL, "0,80,160", [(0, 80, 160)]),
        ("de_DE", SEVERAL, "12,5", [(12.5,)]),
        ("en_US", SEVERAL, "12,5", [(12.5,), (12, 5)]),
        ("en_US", SEVERAL, "1 500", [(1, 500)]),
        ("fr_FR", SEVERAL, "1 500", [(1500,), (1, 500)]),
        ("fr_FR", PAIRS, "0,5 1; 1 100", [(0.5, 1, 1, 100)]),
        ("en_US", PAIRS, "0.25,1;1,-0.2;", [(0.25, 1, 1, -0.2)]),
        ("en_US", PAIRS, "0.25, 1, 1; 2", []),
    ],
)
def test_the_readings_of_a_text(locale, wanted, text, expected):
    assert readings_of(text, wanted, QLocale(locale)) == expected


@pytest.mark.parametrize("text", ["", "-", "1 5", "1, 5", "1_5", "10²", "½", "1.2.3", "1e-999"])
def test_text_that_is_not_one_number_has_no_reading(text):
    for name in LOCALES:
        assert readings_of(text, ONE, QLocale(name)) == []


@pytest.mark.parametrize("name", LOCALES)
def test_a_number_from_any_locale_is_among_the_readings(name):
    generator = random.Random(name)
    locale = QLocale(name)
    for _ in range(200):
        number, decimals = some_number(generator)
        writers_locale = QLocale(generator.choice(LOCALES))
        text = writers_locale.toString(number, "f", decimals)

        text_readings = readings_of(text, ONE, locale)

        # The person's own decimal mark is believed, even where others group thousands with it.
        grouped_with_decimal_mark = decimals == 0 and decimal_mark(locale) in text
        believed = grouped_with_decimal_mark and text_readings == [(number / 1000,)]
        assert (number,) in text_readings or believed, text


def test_every_locale_reads_its_own_numbers():
    all_locales = QLocale.matchingLocales(
        QLocale.Language.AnyLanguage, QLocale.Script.AnyScript, QLocale.Country.AnyCountry
    )
    for locale in all_locales:
        if locale.name() == "tok_001":  # It groups digits in pairs, which is refused as a slip.
            continue
        assert readings_of(locale.toString(12000), WHOLE, locale) == [(12000,)], locale.name()
        for number, notation in ((-1234567.125, "f"), (1.125, "f"), (1.125e-7, "e")):
            text = locale.toString(number, notation, 3)
            assert readings_of(text, ONE, locale) == [(number,)], locale.name()


@pytest.mark.parametrize("name", LOCALES)
def test_what_is_shown_has_one_reading_also_after_a_digit_is_changed(name):
    generator = random.Random(name)
    locale = QLocale(name)
    for _ in range(100):
        wanted, count = generator.choice([(ONE, 1), (TWO, 2), (SEVERAL, 3), (PAIRS, 4)])
        row_length = 2 if wanted.in_rows else 0
        numbers = tuple(some_number(generator)[0] for _ in range(count))

        text = format_numbers(numbers, locale, row_length=row_length)
        assert readings_of(text, wanted, locale) == [numbers], text

        edited = with_a_digit_changed(text, generator)
        assert readings_of(edited, wanted, locale) == [numbers_in(edited)], edited


def test_a_reading_that_looks_like_thousands_is_explained():
    assert describe_reading((1.234,), QLocale("en_US")) == "1.234 (between 1 and 2)"
    assert describe_reading((1234.0, 0.5), QLocale("de_DE")) == "1234 and 0,5"
