"""Numbers and lists as they read in a sentence."""

from __future__ import annotations

from collections.abc import Iterable
from math import floor, log10

import numpy as np

from scnd_desk.model.rules import Tier

NOUN: dict[Tier, str] = {"Plant": "plant", "DC": "DC"}
_MOST_REASONS = 5


def figure(value: float, rounding: int = 0) -> str:
    """Write 2,182 or 6.4. A figure that cures something is rounded up (1) or down (-1), so that it still does."""
    if value == 0:
        return "0"
    places = max(2, 5 - floor(log10(abs(value))))
    scaled = float(f"{value * 10**places:.12g}")
    whole = np.ceil(scaled) if rounding > 0 else np.floor(scaled) if rounding < 0 else round(scaled)
    return f"{whole / 10**places:,.{places}f}".rstrip("0").rstrip(".")


def listing(items: Iterable[str], most: int = 8, word: str = "and") -> str:
    """Write "A", "A and B", "A, B and C", or the first few "and 40 more"."""
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(count: int, tier: Tier) -> str:
    return f"{count:,} {NOUN[tier]}{'' if count == 1 else 's'}"


def first_few(reasons: Iterable[str], names: list[str], fault: str) -> list[str]:
    """Give the first few of many like reasons in full, and only the names of the rest."""
    shown = len(names) if len(names) <= _MOST_REASONS + 1 else _MOST_REASONS
    full = [reason for _, reason in zip(range(shown), reasons, strict=False)]
    return full + ([f"{listing(names[shown:])} {fault}."] if names[shown:] else [])
