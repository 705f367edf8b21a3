"""How alike two networks are."""

from __future__ import annotations

from dataclasses import fields

import numpy as np

from scnd_desk.model.network import Network

_PARTIES = ("plants", "dcs", "customers")
_LEGS = ("plant_dc", "dc_customer", "plant_customer")


def same_names(one: Network, other: Network) -> bool:
    return all(getattr(one, party).names == getattr(other, party).names for party in _PARTIES)


def same_figures(one: Network | None, other: Network | None) -> bool:
    """Whether a plan for one is just as good for the other. Result sheets and scenarios make no difference."""
    if one is None or other is None or not same_names(one, other):
        return False
    parts = [(getattr(one, part), getattr(other, part)) for part in _PARTIES + _LEGS]
    return (one.rules, one.options) == (other.rules, other.options) and all(
        np.array_equal(getattr(mine, column.name), getattr(theirs, column.name), equal_nan=True)
        for mine, theirs in parts
        for column in fields(mine)
        if column.name != "names"
    )
