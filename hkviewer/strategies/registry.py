"""The strategies that scenarios can name. A file holds only the name, never the code."""

import inspect
import re
from collections.abc import Iterable

from hkviewer.errors import InputError, brief, suggest
from hkviewer.strategies import laver
from hkviewer.strategies.poll import Strategy

FORCES = "model"
"""The strategy of a party that is moved by the paper's forces."""
BUILT_IN: dict[str, Strategy] = {
    rule.__name__: rule for rule in (laver.sticker, laver.aggregator, laver.hunter, laver.predator)
}
STRATEGIES = dict(BUILT_IN)
"""By name, with those that a program has registered."""


def register_strategy(name: str, function: Strategy) -> None:
    """Make a strategy of your own known by a name, which a party's `strategy` can then be.

    At each poll, `function(poll, memory, random)` is called for each party that has it. `poll` is a
    `Poll`. `memory` is the party's own dict, empty at first and kept from poll to poll. `random` is
    a `numpy.random.Generator`, seeded by the run's seed, the party and the moment. The function
    returns a move, with a number for each dimension, or None to stay. A longer move is shortened to
    the party's `stride`.

    Runs are repeatable if the function keeps all that it remembers in `memory`, and takes all its
    chance from `random`. It may be called from several threads at once.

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
    if not (isinstance(name, str) and re.fullmatch(r"[\w-]{1,60}", name)):
        mend = 'use up to 60 letters, digits, "-" and "_".'
        mend = "give the name first, and then the function." if callable(name) else mend
        raise InputError(f"cannot be {brief(name)}", key="name", value=name, mend=mend)
    if name.lower() in (FORCES, "default", *BUILT_IN):
        raise InputError(f"'{name}' is built in", key="name", value=name, mend="pick another.")
    try:
        inspect.signature(function).bind(None, None, None)
    except TypeError:
        raise InputError(
            f"cannot be {brief(function)}",
            key="function",
            mend="give a function of three arguments: (poll, memory, random).",
        ) from None
    except ValueError:  # A compiled function has no signature.
        pass
    STRATEGIES[name] = function


def strategy_named(name: str, where: str = "strategy") -> Strategy:
    """Return the strategy called `name`, or raise InputError about the field `where`."""
    if name not in STRATEGIES:
        raise InputError(
            f"is {brief(name)}, and there is no such strategy.",
            key=where,
            value=name,
            mend=f"{suggest(name, [FORCES, *STRATEGIES])} One of your own must first be given to "
            "hk.register_strategy, in Python: a file never holds code.",
        )
    return STRATEGIES[name]


def own_strategies(names: Iterable[str]) -> dict[str, Strategy]:
    """Return those of the strategies `names` that another process would have to be sent."""
    return {name: strategy_named(name) for name in names if name not in BUILT_IN}


def strategy_help(name: str) -> str:
    """Return a sentence on what a party with the strategy `name` does."""
    if name == FORCES:
        return "Drifts towards the voters it sees, and away from rivals, as in the paper."
    return (getattr(STRATEGIES.get(name), "__doc__", None) or "").strip().partition("\n")[0]
