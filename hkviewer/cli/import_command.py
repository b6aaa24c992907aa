"""`hkviewer import`, which saves a survey as a scenario."""

import json
import re
from argparse import ArgumentParser, Namespace
from collections import Counter
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TypeVar

import hkviewer as hk
from hkviewer.cli.progress_bar import progress_bar
from hkviewer.cli.shared_flags import add_json, add_output, add_settings, with_settings
from hkviewer.errors import InputError
from hkviewer.storage import check_writable

Scale = tuple[float, float] | list[str] | None
"""A column's lowest and highest numbers, or its answers in order, or None to have one proposed."""
Value = TypeVar("Value")

_LOW_AND_HIGH = re.compile(r" *(?P<low>[-+.\de]+) *: *(?P<high>[-+.\de]+) *", re.IGNORECASE)
"""Matches a scale such as 0:10 or -1.5 : 1e2. Whether each side is a number is left to `float`."""
_MARKS_OF_A_QUESTION = "?)]"
"""One of these after the last "=" shows that the "=" is part of a name, as in "Trust (1=none)"."""


def add_import_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_list = partial(parser.add_argument, action="extend", nargs="+")

    add("survey", metavar="SURVEY", help="CSV, a workbook, Stata, SPSS, R or Parquet; also zipped")
    add_list(
        "--column",
        required=True,
        metavar="NAME[=SCALE]",
        help="an issue, on the scale LOW:HIGH, or with the answers A|B|C in order; with no "
        "scale, one is proposed",
    )
    add_list(
        "--voter-filter",
        "--filter",
        default=[],
        metavar="NAME=VALUE",
        help="keep only these rows of the survey",
    )
    add("--weight", metavar="NAME", help="the column of weights")
    add("--count", type=int, help="resample to this many voters")
    add("--no-spread", action="store_true", help="do not spread answers within their bin")

    add("--parties", metavar="FILE", help="a table of parties")
    add("--party-name", metavar="NAME", help="its column of names")
    add_list("--party-column", metavar="NAME[=SCALE]", help="its position on each issue, in order")
    add_list("--party-filter", default=[], metavar="NAME=VALUE", help="keep only these of its rows")
    add_list("--keep-party", metavar="NAME", help="keep only these parties")

    add("--encoding", help="of a text file that is not Unicode, such as cp1250")
    add(
        "--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, if it is ambiguous"
    )
    add_settings(parser)
    add_output(parser, "the scenario to write, as .toml")
    add_json(parser)


def import_survey(flags: Namespace) -> None:
    """Save the survey as a scenario, and print a report on it."""
    if Path(flags.output).suffix.lower() != ".toml":
        raise InputError(
            "the result is a scenario", source=flags.output, mend="end the name in .toml."
        )
    check_writable(flags.output)

    with progress_bar("bytes") as progress:
        imported = hk.import_survey(
            flags.survey,
            _parse_columns(flags.column, "--column"),
            weight=flags.weight,
            count=flags.count,
            spread=not flags.no_spread,
            parties=flags.parties,
            party_name=flags.party_name,
            party_columns=_parse_columns(flags.party_column or [], "--party-column"),
            party_filter=_parse_filters(flags.party_filter, "--party-filter"),
            keep_parties=flags.keep_party,
            voter_filter=_parse_filters(flags.voter_filter, "--voter-filter"),
            encoding=flags.encoding,
            decimal=flags.decimal,
            progress=progress,
        )
    scenario = with_settings(imported.scenario, flags.set, source=flags.survey)
    scenario.save(flags.output)

    if flags.json:
        print(json.dumps(asdict(imported.report)))
    else:
        print(imported.report)


def _parse_filters(texts: list[str], flag: str) -> dict[str, str]:
    """Return the NAME=VALUE `texts` that were given to `flag`, as a mapping."""
    pairs = []
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{flag} {text}", mend="write NAME=VALUE.")
        pairs.append((name, value))
    return _by_unique_name(pairs, flag)


def _parse_columns(texts: list[str], flag: str) -> dict[str, Scale]:
    """Return the NAME[=SCALE] `texts` that were given to `flag`, as a mapping."""
    return _by_unique_name([_parse_column(text, flag) for text in texts], flag)


def _by_unique_name(pairs: list[tuple[str, Value]], flag: str) -> dict[str, Value]:
    counts = Counter(name for name, _ in pairs)
    for name, count in counts.items():
        if count > 1:
            raise InputError(f"{flag} names {name} twice", mend="remove one.")
    return dict(pairs)


def _parse_column(text: str, flag: str) -> tuple[str, Scale]:
    """Split NAME=LOW:HIGH, NAME=A|B|C or a bare NAME into the column's name and its scale.

    A name may itself hold "=", as in "Trust (1=none)". A last "=" with nothing after it says that
    all before it is the name.
    """
    if "=" not in text:
        return text, None

    name, _, after_equals = text.rpartition("=")
    if ends := _parse_low_and_high(after_equals):
        return name, ends
    if name_and_answers := _parse_answers(text):
        return name_and_answers

    belongs_to_name = any(mark in after_equals for mark in _MARKS_OF_A_QUESTION)
    if after_equals.strip() and not belongs_to_name:
        raise InputError(
            f"{flag} {text}",
            mend="write NAME=LOW:HIGH, like lrscale=0:10, or list the answers, like "
            '"q=No|Maybe|Yes".',
        )
    return text.removesuffix("="), None


def _parse_low_and_high(text: str) -> tuple[float, float] | None:
    match = _LOW_AND_HIGH.fullmatch(text)
    if not match:
        return None
    try:
        return float(match["low"]), float(match["high"])
    except ValueError:
        return None


def _parse_answers(text: str) -> tuple[str, list[str]] | None:
    """Split NAME=A|B|C into the name and the answers, or return None if it is not of that form."""
    name_and_first_answer, *later_answers = text.split("|")
    if not later_answers or "=" not in name_and_first_answer:
        return None

    # Answers may hold "=" too, as in q=1=No|2=Yes. Assume that the first has as many as the second.
    equals_in_an_answer = later_answers[0].count("=")
    name, *pieces = name_and_first_answer.rsplit("=", maxsplit=1 + equals_in_an_answer)
    first_answer = "=".join(pieces)
    return name, [first_answer, *later_answers]
