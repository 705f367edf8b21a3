"""Where the files that ship beside the code are, in a checkout, a wheel or a bundle."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def resource(*parts: str) -> Path:
    """Return a path under `ui/` or `templates/`, such as `resource("ui", "style.qss")`."""
    # The wheel and the bundle carry copies inside the package. A checkout has none, so none go stale.
    shipped = _PACKAGE / "_shipped"
    return (shipped if shipped.is_dir() else _PACKAGE.parent).joinpath(*parts)
