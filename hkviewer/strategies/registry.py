"""The strategies that scenarios can name. A file holds only the name, never the code."""

import inspect
import re
from collections.abc import Iterable

from hkviewer.errors import InputError, brief, suggest
from hkviewer.strategies import laver
from hkviewer.strategies.poll import Strategy

FORCES = "model"
"""The `strategy` of a party that follows no rule, and is moved by the model's forces instead."""
BUILT_IN: dict[str, Strategy] = {
    "sticker": laver.sticker,
    "aggregator": laver.aggregator,
    "hunter": laver.hunter,
    "predator": laver.predator,
}
STRATEGIES = dict(BUILT_IN)
"""Every strategy by its name: the built-in ones, and those that a program has registered."""


def register_strategy(name: str, function: Strategy) -> None:
    """Register a strategy of your own under a name, which a party's `strategy` can then be.

    At each poll, `function(poll, memory, random)` is called for each party that has it. `poll` is a
    `Poll`. `memory` is the party's own dict, empty at first and kept from poll to poll. `random` is
    a `numpy.random.Generator`, seeded by the run's seed, the party and the moment. The function
    returns a move, with a number for each dimension, or None to stay. A longer move is shortened to
    the party's `stride`.

    Runs are repeatable if the function keeps all that it remembers in `memory`, and takes all its
    random numbers from `random`. It may be called from several threads at once.

    Args:
        name: Letters, digits, "-" and "_". It replaces any strategy of your own by that name, for
            runs that start afterwards.
        function: The rule.

    Raises:
        InputError: If the name is not allowed or is built in, or if the function cannot take those
            three arguments.

    Example:
        >>> def centrist(poll, memory, random):
        ...     return poll.towards(poll.voters.mean(axis=0))
        >>> hk.register_strategy("centrist", centrist)
        >>> scenario = hk.load("spoiler").replace({"parties.Right.pinned": False})
        >>> sim = hk.Simulation(scenario.replace({"parties.Right.strategy": "centrist"})).run(11)
        >>> round(float(sim.parties[1, 0]), 3)  # Ten strides of 0.01, from 0.7.
        0.6
    """
    _check_name(name)
    _check_signature(function)
    STRATEGIES[name] = function


def _check_name(name: object) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[\w-]{1,60}", name):
        if callable(name):
            mend = "give the name first, and then the function."
        else:
            mend = 'use up to 60 letters, digits, "-" and "_".'
        raise InputError(f"cannot be {brief(name)}", key="name", value=name, mend=mend)

    # In an event, "default" hands a party's strategy back to its default.
    if name.lower() in (FORCES, "default", *BUILT_IN):
        raise InputError(f"'{name}' is built in", key="name", value=name, mend="pick another.")


def _check_signature(function: Strategy) -> None:
    """Raise InputError unless `function` can be called with three arguments."""
    try:
        inspect.signature(function).bind("poll", "memory", "random")
    except TypeError:
        raise InputError(
            f"cannot be {brief(function)}",
            key="function",
            mend="give a function of three arguments: (poll, memory, random).",
        ) from None
    except ValueError:  # A compiled function has no signature.
        pass


def strategy_named(name: str, where: str = "strategy") -> Strategy:
    """Return the strategy called `name`, or raise InputError about the field `where`."""
    if name not in STRATEGIES:
        suggestion = suggest(name, [FORCES, *STRATEGIES])
        raise InputError(
            f"is {brief(name)}, and there is no such strategy.",
            key=where,
            value=name,
            mend=f"{suggestion} One of your own must first be given to "
            "hk.register_strategy, in Python: a file never holds code.",
        )
    return STRATEGIES[name]


def user_strategies(names: Iterable[str]) -> dict[str, Strategy]:
    """Return the named strategies that are not built in. A child process has to be sent these."""
    return {name: strategy_named(name) for name in names if name not in BUILT_IN}


def strategy_help(name: str) -> str:
    """Return a sentence on what a strategy does: the first line of its docstring, if it has one."""
    if name == FORCES:
        return "Drifts towards the voters it sees, and away from rivals, as in the paper."
    if name not in STRATEGIES:
        return ""
    docstring = STRATEGIES[name].__doc__ or ""
    first_line, _, _ = docstring.strip().partition("\n")
    return first_line
