"""Random numbers as a pure function of (seed, stream, step, axis, agent).

SplitMix64's finaliser (Steele, Lea and Flood, 2014) hashes the counter, and Box–Muller turns the
64 bits into one normal. Logarithm and sine are series in plain arithmetic, so the values are the
same on every machine. This stream is part of the scenario format: it must never change.

A "vector" is 16 numbers that are worked on at once (SIMD). Here each lane is one agent.
"""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.geometry import padded
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.simd import LANES, bits, fill, lane, lane_numbers, sqrt, store, where

# The streams. Each use of random numbers has its own.
VOTER_NOISE = 0
PARTY_NOISE = 1
START = 2  # The voters' starting positions.
START_PICK = 3  # Which of a bloc's points or cells they start from.
GROUPING = 4  # Dealing voters into groups.
PAIRING = 5  # Sampling pairs of voters for the diagnostics.

_AXES_PER_STREAM = 16

# SplitMix64's constants, as signed 64-bit integers.
_INCREMENT = 0x9E3779B97F4A7C15 - 2**64
_FIRST_MULTIPLIER = 0xBF58476D1CE4E5B9 - 2**64
_SECOND_MULTIPLIER = 0x94D049BB133111EB - 2**64

# The layout of a float64.
_BITS_OF_TWO_TO_52 = 0x4330000000000000
_BITS_OF_ONE = 0x3FF0000000000000
_MANTISSA_MASK = 2**52 - 1
_EXPONENT_BIAS = 1023.0

# The Taylor coefficients of two odd functions, highest power first.
_ATANH = tuple(1 / n for n in range(13, 0, -2))
_SINE = tuple((-1) ** (n // 2) / math.factorial(n) for n in range(15, 0, -2))


@inline
def _hash(key: Any, counter: Any) -> Any:
    """Return SplitMix64's output number `counter` from the state `key`. One must be a vector."""
    z = key + (counter + 1) * _INCREMENT
    z = (z ^ (z >> 30)) * _FIRST_MULTIPLIER
    z = (z ^ (z >> 27)) * _SECOND_MULTIPLIER
    return z ^ (z >> 31)


@inline
def key_of(seed: int, stream: int, step: int, axis: int) -> Any:
    """Return the int64 key from which all agents get one number each, by hashing the arguments.

    Args:
        seed: The run's seed.
        stream: What the numbers are for, such as VOTER_NOISE.
        step: The step, or any other counter within the stream.
        axis: The axis, from 0 to 15.
    """
    run_key = _hash(fill(seed), counter=0)
    stream_key = _hash(run_key, stream * _AXES_PER_STREAM + axis)
    step_key = _hash(stream_key, step)
    return lane(step_key, 0)


@inline
def _as_float(whole: Any) -> Any:
    """Return the vector of integers `whole`, each from 0 to 2⁵² − 1, as floats."""
    # With an integer in its mantissa, the float 2⁵² becomes 2⁵² plus that integer.
    return bits(whole | _BITS_OF_TWO_TO_52) - 2.0**52


@inline
def _series(coefficients: Any, x: Any) -> Any:
    """Return the odd polynomial in `x` with these `coefficients`, highest power first."""
    square = x * x
    value = fill(coefficients[0])
    for coefficient in coefficients[1:]:
        value = value * square + coefficient
    return value * x


@inline
def normal(key: int, agents: Any) -> Any:
    """Return a vector of standard normals for the vector of `agents`, under a `key` from `key_of`.

    Each is √(−2 ln u) sin θ, with u from the hash's top 40 bits and θ from the other 24.
    """
    word = _hash(key, agents)
    u_bits = bits((_as_float(word >> 24) + 0.5) * 2.0**-40)

    # Write u as 2^exponent × mantissa, with the mantissa between 1/√2 and √2.
    exponent = _as_float(u_bits >> 52) - _EXPONENT_BIAS
    mantissa = bits((u_bits & _MANTISSA_MASK) | _BITS_OF_ONE)
    large = mantissa > math.sqrt(2)
    exponent = where(large, exponent + 1.0, exponent)
    mantissa = where(large, mantissa * 0.5, mantissa)
    # ln m = 2 atanh((m − 1) / (m + 1))
    logarithm = exponent * math.log(2) + 2.0 * _series(_ATANH, (mantissa - 1.0) / (mantissa + 1.0))

    angle = ((_as_float(word & 0xFFFFFF) + 0.5) * 2.0**-24 - 0.5) * math.pi
    return sqrt(-2.0 * logarithm) * _series(_SINE, angle)


@kernel
def draw_into(
    out: np.ndarray, seed: int, stream: int, step: int, axis: int, gaussian: bool
) -> None:
    """Fill `out` by hashing each index under one key, 16 at a time.

    `out` is float64, padded to a multiple of 16, and all of it is filled. A uniform number is the
    hash's top 52 bits. `seed`, `stream`, `step`, `axis` and `gaussian` are as in `draw`.
    """
    key = key_of(seed, stream, step, axis)
    for at in range(0, len(out), LANES):
        agents = lane_numbers() + at
        if gaussian:
            store(out, at, normal(key, agents))
        else:
            store(out, at, _as_float(_hash(key, agents) >> 12) * 2.0**-52)


def draw(
    count: int, seed: int, stream: int, step: int = 0, axis: int = 0, gaussian: bool = False
) -> np.ndarray:
    """Return the random numbers of agents 0 to count − 1, as float64 (count,).

    Args:
        count: The number of agents. An agent's number does not depend on it.
        seed: The run's seed.
        stream: What the numbers are for, such as VOTER_NOISE.
        step: The step, or any other counter within the stream.
        axis: The axis, from 0 to 15.
        gaussian: Whether they are standard normal, rather than uniform on [0, 1).
    """
    out = np.empty(padded(count))
    draw_into(out, seed, stream, step, axis, gaussian)
    return out[:count]


def shuffled(count: int, seed: int, stream: int) -> np.ndarray:
    """Return a random order of 0 to `count` − 1 as int64 (count,), for up to 2^23 items.

    It sorts the numbers that `draw` gives for `seed` and `stream`, with the index in the low bits.
    """
    index_bits = 23
    random_bits = 63 - index_bits  # The rest of a positive int64.
    random_part = (draw(count, seed, stream) * 2.0**random_bits).astype(np.int64)
    keys: np.ndarray = (random_part << index_bits) | np.arange(count)
    keys.sort()
    keys &= 2**index_bits - 1
    return keys
