"""The workbook that results are added to, which must hold the inputs that they were computed from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields
from hashlib import sha256

import numpy as np

from scnd_desk.model.network import Network


def matches_source(network: Network) -> bool:
    """Are these the figures of the file that was read, but for the changes that `Summary` lists?"""
    if network.source is None:
        return False
    read = network.source.network
    try:
        expected = read if network.scenario is None else network.scenario.apply(read)
    except ValueError:  # the scenario names a site that the file does not have
        return False
    pairs = zip(_figures(network), _figures(expected), strict=True)
    return all(one is other or _equal(one, other) for one, other in pairs)


def digest(network: Network, also: Iterable[object] = ()) -> str:
    """Return a short digest of a network's figures and rules, by which a sheet knows when it is out of date."""
    hashed = sha256(ascii([network.rules, *also]).encode())
    for figure in _figures(network):
        hashed.update(ascii(figure).encode() if isinstance(figure, tuple) else np.ascontiguousarray(figure).tobytes())
    return hashed.hexdigest()[:16]


def _figures(network: Network) -> list[tuple[str, ...] | np.ndarray]:
    sites = (network.plants, network.dcs, network.customers)
    lanes = (network.plant_dc, network.dc_customer, network.plant_customer)
    return [getattr(part, field.name) for part in (*sites, *lanes) for field in fields(part)]


def _equal(one: tuple[str, ...] | np.ndarray, other: tuple[str, ...] | np.ndarray) -> bool:
    return tuple(one) == tuple(other) if isinstance(one, tuple) else np.array_equal(one, other, equal_nan=True)
