"""Algorithm 1: a random, greedy allocation of sources to depots."""

from __future__ import annotations

from enum import Enum, auto
from math import inf
from random import Random

import numpy as np

from scnd_desk.model.network import Array, Mask

_DUST = 1e-12  # of the quantity that it is left over from


class Draw(Enum):
    """Which sources step 2 may draw, besides the depots."""

    ANY = auto()  # as printed: the source drawn is opened whatever it costs
    OPEN = auto()  # only those already open
    FILL = auto()  # an open one before any depot, until it is full


class _Side:
    """The sources or the depots. A node is active while it has capacity or demand left, and a partner."""

    def __init__(self, quantity: Array, value: Array, drawable: Mask | bool) -> None:
        self.value = value  # by node of this side, then by node of the other
        self.left: list[float] = quantity.tolist()
        self.dust: list[float] = (_DUST * quantity).tolist()
        self.barred = np.where(quantity > 0, 0.0, inf)
        self.drawable: list[int] = np.flatnonzero((quantity > 0) & drawable).tolist()
        self._place = {node: place for place, node in enumerate(self.drawable)}

    def partner(self, node: int, others: _Side) -> int | None:
        """Step 3: the active node at the end of the arc of least value."""
        values = self.value[node] + others.barred
        best = int(values.argmin())
        return best if values[best] < inf else None

    def use(self, node: int, quantity: float) -> None:
        self.left[node] -= quantity
        if self.left[node] <= self.dust[node]:
            self.retire(node)

    def retire(self, node: int) -> None:
        self.barred[node] = inf
        place, last = self._place.pop(node), self.drawable.pop()
        if last != node:
            self.drawable[place], self._place[last] = last, place

    def make_drawable(self, node: int) -> None:
        if node not in self._place:
            self._place[node] = len(self.drawable)
            self.drawable.append(node)


def allocate(value: Array, capacity: Array, demand: Array, opened: Mask, rule: Draw, rng: Random) -> Array:
    """Return the shipments by source and depot. `value` is inf on the arcs that may not be used (TB).

    `opened` are the sources that are open from the start. A depot whose sources are used up is left short.
    """
    shipped = np.zeros(value.shape)
    if not value.size:
        return shipped
    sources, depots = _Side(capacity, value, opened | (rule is Draw.ANY)), _Side(demand, value.T, True)
    source: int | None
    depot: int | None
    while depots.drawable:
        choices = len(sources.drawable)
        draw = int(rng.random() * (choices if choices and rule is Draw.FILL else choices + len(depots.drawable)))
        if draw < choices:
            source = sources.drawable[draw]
            if (depot := sources.partner(source, depots)) is None:
                sources.retire(source)
                continue
        else:
            depot = depots.drawable[draw - choices]
            if (source := depots.partner(depot, sources)) is None:
                depots.retire(depot)
                continue
            sources.make_drawable(source)
        quantity = min(sources.left[source], depots.left[depot])
        shipped[source, depot] += quantity
        sources.use(source, quantity)
        depots.use(depot, quantity)
    return shipped
