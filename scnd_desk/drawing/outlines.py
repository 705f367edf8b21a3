"""Natural Earth's land, lakes and borders, cut down to what a view can show.

data/outlines.npz holds every outline end to end, already projected. For each outline it has its `layer` and
`length`. For each point it has the `steps` from the point before, in units of `STEP`, and a `level`: leaving
the point out moves the line by less than `FINEST` × 2^(level + 1).
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum
from functools import cache
from math import log2
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scnd_desk.drawing.projection import Box, Transform
from scnd_desk.model.network import Array

FILE = Path(__file__).parent / "data" / "outlines.npz"
STEP = 0.004  # degrees
FINEST = 0.008
_LEAST_PIXELS = 2.5  # an island or a lake smaller than this is only a speck


class Layer(IntEnum):
    """In the order of painting. The first two are filled, and the others are lines."""

    LAND = 0
    WATER = 1
    STATE = 2
    BORDER = 3


class _Outlines(NamedTuple):
    layer: NDArray[np.uint8]
    low: Array  # each outline's bounding box
    high: Array
    owner: NDArray[np.intp]  # each point's outline
    points: Array
    level: NDArray[np.uint8]


@cache
def _load() -> _Outlines:
    with np.load(FILE) as file:
        layer, length, steps, level = (file[name] for name in ("layer", "length", "steps", "level"))
    points = np.cumsum(steps.T, axis=0) * STEP
    starts = np.cumsum(length) - length
    owner = np.repeat(np.arange(len(length)), length)
    return _Outlines(
        layer, np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts), owner, points, level
    )


def visible_outlines(transform: Transform, view: Box) -> dict[Layer, list[Array]]:
    """Return the outlines in pixels, with no more detail than a pixel, repeating the world to east and west."""
    shapes: dict[Layer, list[Array]] = {layer: [] for layer in Layer}
    for turn in (-360, 0, 360, 720):
        for layer, points in _shapes(Transform(1.0, turn).then(transform), view.grown(4)):
            shapes[layer].append(points)
    return shapes


def _shapes(transform: Transform, view: Box) -> Iterator[tuple[Layer, Array]]:
    world = _load()
    low, high = transform(world.low), transform(world.high)
    wanted = (high >= view[:2]).all(1) & (low <= view[2:]).all(1)
    wanted &= (world.layer >= Layer.STATE) | ((high - low).max(1) >= _LEAST_PIXELS)
    if not wanted.any():
        return
    level = min(15, max(0, round(log2(0.6 / (transform.scale * FINEST)))))
    chosen = np.flatnonzero((world.level >= level) & wanted[world.owner])
    points, owner = transform(world.points[chosen]), world.owner[chosen]
    # Beyond each edge and corner of the view lies a convex region. A run of points within one of them can be
    # cut to its two ends, which changes nothing inside the view.
    x, y = points.T
    region = (x < view.left) + 2 * (x > view.right) + 4 * (y < view.top) + 8 * (y > view.bottom)
    same = (region[1:] == region[:-1]) & (owner[1:] == owner[:-1]) & (region[1:] > 0)
    kept = np.concatenate([[True], ~(same[1:] & same[:-1]), [True]])
    points, owner = points[kept], owner[kept]
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    for index, shape in zip(owner[starts], np.split(points, starts[1:]), strict=True):
        layer = Layer(world.layer[index])
        if len(shape) > 2 or layer >= Layer.STATE:
            yield layer, shape
