"""Each command: from parsed options to a call, and from its result to text."""

import gc
import json
import re
from argparse import Namespace
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import hkviewer as hk
from hkviewer.cli.progress_bar import progress_bar, say
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError
from hkviewer.export.qt_setup import application
from hkviewer.files.file_kinds import RECORDING_SUFFIXES, is_table
from hkviewer.files.loading import read_scenario
from hkviewer.files.toml_files import is_talk
from hkviewer.log import log_path
from hkviewer.scenario.io.overrides import parse_settings
from hkviewer.scenario.parameters import number
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import check_writable, expand_home, readable_size

_LARGE_FILE = 1e8
"""The size of a larger recording is stated before it starts."""


def _changed(scenario: Scenario, options: Namespace, source: str) -> Scenario:
    """Return `scenario` with the --set values of `options`. Errors start with `source`."""
    try:
        return scenario.replace(parse_settings(options.set)) if options.set else scenario
    except InputError as error:
        raise error.within(f"{source}, with --set", source=source) from None


def _scenario(options: Namespace) -> Scenario:
    """Return the scenario that `options` name, with --set applied, and warn if it is unstable."""
    with progress_bar("bytes"):
        scenario = _changed(read_scenario(options.scenario), options, options.scenario)
    warn_if_unstable(scenario)
    return scenario


def window(options: Namespace) -> int:
    """Open the window on what the parsed `options` name, and return its exit status."""
    gc.disable()  # The window schedules collections itself; meanwhile they only slow the imports.
    budget = int(number(options.memory, "--memory") * 1e6)
    source = options.scenario
    talk = None
    table = None
    if is_talk(source):
        if options.set:
            raise InputError("--set changes a scenario, not a talk", mend="use a scene's `set`.")
        talk = (hk.load_talk(source), source)
        source = None
        scenario = read_scenario("party-base")
    elif source not in preset_names() and is_table(expand_home(source)):
        if options.set:
            mend = "leave it out, or use `hkviewer import` with --set."
            raise InputError("--set changes a scenario, not a table", source=source, mend=mend)
        table = expand_home(source)
        source = "party-base"
        scenario = read_scenario(source)
    else:
        scenario = _scenario(options)
    app = application(windows=True)
    from hkviewer.playback.precompile import compile_in_background

    stop_compiling = compile_in_background(scenario.space.dimensions)
    from hkviewer.gui.app import run

    app.aboutToQuit.connect(stop_compiling)
    return run(app, scenario, None if options.set else source, budget, talk, table)


def presets(_options: Namespace) -> None:
    """Print the name and description of each preset."""
    width = max(map(len, hk.preset_names()))
    for name in hk.preset_names():
        print(f"{name:{width}}  {hk.load(name).description}")


def run(options: Namespace) -> None:
    """Run the scenario in the parsed `options` to its end, and print its measures and parties.

    With --output, it also writes a table or a recording.
    """
    scenario = _scenario(options)
    from hkviewer.analysis.measures import MEASURES
    from hkviewer.files.run_output import final_state, summary_of, write_data

    if options.output and Path(options.output).suffix.lower() in RECORDING_SUFFIXES:
        from hkviewer.files.recording import plan_recording

        steps, size = plan_recording(scenario, options.every)
        if size > _LARGE_FILE:
            say(f"Recording {len(steps):,} frames: {readable_size(size)}.")
    with progress_bar("steps") as progress:
        if options.output:
            state = write_data(scenario, options.output, options.every, progress)
        else:
            state = final_state(scenario, progress)
    summary = summary_of(scenario, state)
    if options.json:
        print(json.dumps(summary))
        return
    sign = "≈" if summary["estimated"] else "="
    print(f"time = {summary['time']:g}")
    for name, measure in MEASURES.items():
        if summary[name] is not None:
            print(f"{name} {sign if measure.sampled else '='} {summary[name]:.4f}")
    for party in summary["parties"]:
        position = ", ".join(f"{x:.4f}" for x in party["position"])
        print(f"{party['name']}: at ({position}), with {party['share']:.1%} of the vote")


def _picture(options: Namespace, scenario: Scenario) -> dict[str, Any]:
    """Return the keyword arguments that a movie and a figure share. --axes counts from 1."""
    panels = None if options.panels is None else options.panels.split(",")
    follow, names = options.follow, [party.name for party in scenario.all_parties]
    return {
        "zoom": options.zoom,
        "follow": int(follow) if follow and follow.isdecimal() and follow not in names else follow,
        "band": options.band,
        "embed": options.embed,
        "colour": options.colour,
        "curves": options.curves and options.curves.replace(",", " ").split(),
        "size": options.size,
        "theme": options.theme,
        "panels": panels,
        "axes": (options.axes[0] - 1, options.axes[1] - 1),
        "compare": hk.load(options.compare) if options.compare else None,
    }


def _paper(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("width", "dpi", "style")}


def movie(options: Namespace) -> None:
    """Write the movie that the parsed `options` ask for."""
    scenario = _scenario(options)
    timing = {name: getattr(options, name) for name in ("fps", "seconds", "start", "end")}
    with progress_bar("frames", drawing=True) as progress:
        hk.save_movie(
            scenario, options.output, progress=progress, **timing, **_picture(options, scenario)
        )


def figure(options: Namespace) -> None:
    """Write the still, or the grid of stills, that the parsed `options` ask for."""
    from hkviewer.export.options import parse_times

    scenario, times = _scenario(options), parse_times(options.times)
    with progress_bar("steps", drawing=True) as progress:
        hk.save_figure(
            scenario,
            options.output,
            times=times,
            progress=progress,
            **_paper(options),
            **_picture(options, scenario),
        )


def talk(options: Namespace) -> None:
    """Export the talk that the parsed `options` name."""
    how = {name: getattr(options, name) for name in ("size", "fps", "theme")}
    with progress_bar("frames", drawing=True) as progress:
        hk.save_talk(options.talk, options.output, progress=progress, **how)


def theory(options: Namespace) -> None:
    """Print what theory predicts for the scenario in the parsed `options`, as sentences or JSON."""
    found = hk.Simulation(_scenario(options)).theory()
    from hkviewer.theory import sentences

    if options.json:
        print(json.dumps(found.to_dict()))
        return
    for title, lines in sentences.by_subject(found).items():
        if lines:
            print(title, *(f"  {line}" for line in lines), sep="\n")


def sweep(options: Namespace) -> int:
    """Run or resume the sweep in the parsed `options`, and draw it if they ask for a figure.

    Returns:
        The exit status: 1 if any run failed, and otherwise 0.
    """
    scenario = _scenario(options)
    from hkviewer.export.options import ExportOptions, check, for_paper
    from hkviewer.sweep import runner
    from hkviewer.sweep.slices import Slice
    from hkviewer.sweep.summary import check_measure

    plan = runner.planned(scenario, options.vary, options.repeats, [options.measure])
    check_measure(plan, options.measure)
    at = parse_settings(options.at)
    if options.figure:
        check(ExportOptions(), scenario, options.figure, movie=False)
        check_writable(options.figure)
        for_paper(ExportOptions(), **_paper(options))
        Slice(plan, at)
    with progress_bar("runs") as progress:
        results = runner.run(plan, options.output, options.workers, options.scheduler, progress)
    failed = [result for result in results if result.error]
    for result in failed[:20]:
        say(f"hkviewer: the run with {dict(result.cell.changes)} failed: {result.error}")
    if failed:
        say(f"hkviewer: the details are in {log_path()}")
    if options.figure:
        hk.save_sweep_figure(
            options.output,
            options.figure,
            measure=options.measure,
            at=at,
            embed=options.embed,
            **_paper(options),
        )
    print(
        f"{len(results):,} runs in {options.output}" + (f"; {len(failed)} failed" if failed else "")
    )
    return 1 if failed else 0


def ensemble(options: Namespace) -> None:
    """Run the ensemble in the parsed `options`, and print how its runs end."""
    scenario = _scenario(options)
    from hkviewer.scripting.ensemble_output import check_path, outcome_of, sentences, write_table

    if options.output:
        check_path(options.output)
    how = {name: getattr(options, name) for name in ("runs", "every", "workers", "scheduler")}
    with progress_bar("runs") as progress:
        data = hk.ensemble(scenario, progress=progress, **how)
    if options.output:
        write_table(data, options.output)
    outcome = outcome_of(data)
    print(json.dumps(outcome) if options.json else "\n".join(sentences(outcome)))


def reproduce(options: Namespace) -> None:
    """Redraw the paper's figures in the folder that `options` name, and print the values' table."""
    application()
    from hkviewer.reproduce.paper_figures import reproduce

    with progress_bar("runs", drawing=True) as progress:
        print(reproduce(options.output, options.full, progress))


def _once_each(pairs: list[tuple[str, Any]], flag: str) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise InputError(f"{flag} names {name} twice", mend="remove one.")
    return dict(pairs)


def _filter(texts: list[str], flag: str) -> dict[str, str]:
    """Return the NAME=VALUE `texts` that were given to `flag`, as a mapping."""
    for text in texts:
        if "=" not in text:
            raise InputError(f"{flag} {text}", mend="write NAME=VALUE.")
    return _once_each([text.partition("=")[::2] for text in texts], flag)


def _scale(text: str, flag: str) -> tuple[str, Any]:
    """Return a column's name, with its ends, its answers or None. A name may itself hold a "="."""
    name, equals, tail = text.rpartition("=")
    if equals and (ends := re.fullmatch(r" *([-+.\de]+) *: *([-+.\de]+) *", tail, re.IGNORECASE)):
        with suppress(ValueError):
            return name, (float(ends[1]), float(ends[2]))
    first, *rest = text.split("|")
    if rest and "=" in first:
        name, *label = first.rsplit("=", 1 + rest[0].count("="))
        return name, ["=".join(label), *rest]
    if equals and tail.strip() and re.fullmatch(r"[^?)\]]*", tail):
        mend = 'write NAME=LOW:HIGH, like lrscale=0:10, or list the answers, like "q=No|Maybe|Yes".'
        raise InputError(f"{flag} {text}", mend=mend)
    return text.removesuffix("="), None


def _scales(texts: list[str], flag: str) -> dict[str, Any]:
    return _once_each([_scale(text, flag) for text in texts], flag)


def survey(options: Namespace) -> None:
    """Carry out `hkviewer import`: save the survey in `options` as a scenario, and report on it."""
    if Path(options.output).suffix.lower() != ".toml":
        raise InputError(
            "the result is a scenario", source=options.output, mend="end the name in .toml."
        )
    check_writable(options.output)
    with progress_bar("bytes") as progress:
        imported = hk.import_survey(
            options.survey,
            _scales(options.column, "--column"),
            weight=options.weight,
            count=options.count,
            spread=not options.no_spread,
            parties=options.parties,
            party_name=options.party_name,
            party_columns=_scales(options.party_column or [], "--party-column"),
            party_filter=_filter(options.party_filter, "--party-filter"),
            keep_parties=options.keep_party,
            voter_filter=_filter(options.voter_filter, "--voter-filter"),
            encoding=options.encoding,
            decimal=options.decimal,
            progress=progress,
        )
    _changed(imported.scenario, options, options.survey).save(options.output)
    print(json.dumps(asdict(imported.report)) if options.json else imported.report)
