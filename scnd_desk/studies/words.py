"""Figures and lists as they read in a study's sentences."""

from __future__ import annotations

from collections.abc import Sequence

from scnd_desk.model.rules import TIERS, Tier
from scnd_desk.studies.outcome import Outcome

PLURAL: dict[Tier, str] = {"Plant": "plants", "DC": "DCs"}


def amount(value: float) -> str:
    if abs(value) >= 1000 or value == round(value):
        return f"{value:,.0f}"
    return f"{value:.2f}" if abs(value) >= 0.1 else f"{value:.2g}"


def amount_and_share(change: float, whole: float) -> str:
    """Return the size of a change, such as "1,200 (3.4%)"."""
    if not whole:
        return amount(abs(change))
    percent = abs(100 * change / whole)
    share = "under 0.01" if percent < 0.01 else f"{percent:.2f}" if percent < 1 else f"{percent:,.1f}"
    return f"{amount(abs(change))} ({share}%)"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    if len(names) > most + 1:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def site_name(tier: Tier, name: str) -> str:
    """Name a site with its tier, since a plant and a DC may share a name."""
    return f"{name} ({'plant' if tier == 'Plant' else 'DC'})"


def only_in(one: Outcome, other: Outcome) -> list[str]:
    """Name the sites that are open in `one` and closed in `other`; none, unless both have a plan."""
    if one.costs is None or other.costs is None:
        return []
    return [site_name(t, name) for t in TIERS for name in one.open_sites(t) if name not in other.open_sites(t)]
