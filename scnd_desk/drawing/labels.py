"""Choosing which names to write, and where, so that none covers another or a site."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from scnd_desk.drawing.canvas import Canvas, Type, shortened
from scnd_desk.drawing.graph import Graph, Indices
from scnd_desk.drawing.layout import Layout
from scnd_desk.drawing.projection import Box
from scnd_desk.model.network import Array, Mask

_WIDEST = 150.0
_AREA_PER_NAME = 4500.0  # with less room than this for each, the lesser names would bury the flows
_SAME_TOWN = 26.0
# Where a name may stand, best first, in half-widths and half-heights from its place.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)], float)
_ABOVE_FIRST = _SIDES[[2, 3, 4, 5, 0, 1, 6, 7]]


class Label(NamedTuple):
    place: int
    text: str
    style: Type
    box: Box


def place_labels(canvas: Canvas, graph: Graph, layout: Layout, lit: Mask, taken: list[Box]) -> list[Label]:
    """Name the places in order of importance, each at its first free side. `taken` is already written on."""
    order = _by_importance(graph, layout, lit)
    marks = np.hstack([layout.centre - layout.radius[:, None], layout.centre + layout.radius[:, None]])
    solid = layout.visible & graph.is_site & ~graph.closed
    soft = marks[layout.visible & ~solid] if layout.transform else marks[:0]
    boxes = np.vstack([marks[solid], *taken, np.zeros((len(order), 4))])
    count = len(boxes) - len(order)
    labels: list[Label] = []
    written: dict[str, Array] = {}
    for place in order.tolist():
        name, centre, room = graph.names[place], layout.centre[place], layout.name_room[place]
        free_standing = bool(np.isnan(room))
        if free_standing and name in written and np.abs(written[name] - centre).max() < _SAME_TOWN:
            continue
        style = Type(12, bold=True) if solid[place] and graph.plan else Type(12 if solid[place] else 11)
        text = shortened(canvas, name, style, _WIDEST if free_standing else abs(room))
        half = np.array([canvas.measure(text, style) / 2, style.size * 0.56])
        sides = _SIDES[[int(room < 0)]] if not free_standing else _SIDES if layout.transform else _ABOVE_FIRST
        distance = np.where(np.abs(sides).sum(1, keepdims=True) > 1, 0.9, 1.0) * layout.radius[place] + (4, 1.5)
        if not free_standing and room > 0:
            distance = np.maximum(distance, 10)  # so that a column of names is flush, whatever the marks' sizes
        middles = centre + sides * (half + distance)
        options = np.hstack([middles - half, middles + half])
        free = (options[:, :2] >= layout.view[:2]).all(1) & (options[:, 2:] <= layout.view[2:]).all(1)
        free &= _overlaps(options, boxes[len(marks[solid]) + len(taken) if room > 0 else 0 : count]) == 0
        covered = _overlaps(options, soft) if free_standing else np.zeros(len(options))
        if not solid[place]:
            free &= covered == 0
        if free.any():
            boxes[count] = options[np.where(free, covered, np.inf).argmin()]
            labels.append(Label(place, text, style, Box(*boxes[count].tolist())))
            written[name] = centre
            count += 1
    return labels


def _by_importance(graph: Graph, layout: Layout, lit: Mask) -> Indices:
    free_standing = np.isnan(layout.name_room)
    wanted = layout.visible & (layout.name_room != 0) & (lit | graph.is_site | ~free_standing)
    most = layout.view.width * layout.view.height / _AREA_PER_NAME
    for lesser in (graph.closed & free_standing, ~graph.is_site & free_standing):
        if np.count_nonzero(wanted & (lesser | graph.is_site & ~graph.closed)) > most:
            wanted &= ~lesser
    places = np.flatnonzero(wanted)
    rank = np.where(graph.is_site, graph.closed, 2)
    return places[np.lexsort((-graph.volume[places], rank[places], ~lit[places]))]


def _overlaps(options: Array, boxes: Array) -> Array:
    """Count the boxes that each option overlaps."""
    low, high = options[:, :2].min(0), options[:, 2:].max(0)
    boxes = boxes[(boxes[:, 0] < high[0]) & (boxes[:, 2] > low[0]) & (boxes[:, 1] < high[1]) & (boxes[:, 3] > low[1])]
    apart = (options[:, None, :2] >= boxes[:, 2:]) | (options[:, None, 2:] <= boxes[:, :2])
    return np.asarray((~apart.any(2)).sum(1))
