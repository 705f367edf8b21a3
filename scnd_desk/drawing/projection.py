"""From degrees to the plane, and from the plane to pixels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scnd_desk.model.network import Array

_LAST_LATITUDE = 85.0
_LEAST_SPAN = 1.0  # degrees around a network that is all in one town


def mercator(latitude: Array, longitude: Array) -> Array:
    """Return points in degrees of the equator, with y growing southwards as on a screen."""
    angle = np.radians(np.clip(latitude, -_LAST_LATITUDE, _LAST_LATITUDE))
    return np.column_stack([longitude, -np.degrees(np.arcsinh(np.tan(angle)))])


def gathered(longitude: Array) -> Array:
    """Cut the world at the widest gap between places, so that Fiji and Samoa are neighbours."""
    known = np.sort(longitude[~np.isnan(longitude)])
    if len(known) < 2:
        return longitude
    gaps = np.diff(known)
    # A network around the whole world keeps the familiar cut, unless another is clearly better.
    if gaps.max() <= 360 - (known[-1] - known[0]) + 30:
        return longitude
    return np.where(longitude <= known[gaps.argmax()], longitude + 360, longitude)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def grown(self, margin: float) -> Box:
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


@dataclass(frozen=True)
class Transform:
    """A scale and then a shift. As a camera, it acts on the pixels of the view that shows everything."""

    scale: float = 1.0
    x: float = 0.0
    y: float = 0.0

    @classmethod
    def fitting(cls, points: Array, box: Box) -> Transform:
        low, high = points.min(0), points.max(0)
        span = high - low if (high - low).max() > 0.02 else np.full(2, _LEAST_SPAN)
        scale = float(min(max(box.width, 1) / max(span[0], 1e-9), max(box.height, 1) / max(span[1], 1e-9)))
        x, y = (low + high) / 2 * scale
        return cls(scale, (box.left + box.right) / 2 - x, (box.top + box.bottom) / 2 - y)

    def __call__(self, points: Array) -> Array:
        return points * self.scale + (self.x, self.y)

    def then(self, other: Transform) -> Transform:
        return Transform(self.scale * other.scale, self.x * other.scale + other.x, self.y * other.scale + other.y)

    def inverse(self) -> Transform:
        return Transform(1 / self.scale, -self.x / self.scale, -self.y / self.scale)

    def zoomed(self, factor: float, x: float, y: float) -> Transform:
        """Zoom while the pixel (x, y) stays where it is."""
        return self.then(Transform(factor, x * (1 - factor), y * (1 - factor)))

    def moved(self, x: float, y: float) -> Transform:
        return self.then(Transform(1.0, x, y))
