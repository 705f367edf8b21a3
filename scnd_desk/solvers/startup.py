"""Getting the solvers ready before they are needed."""


def warm_up() -> None:
    """Import the solvers. This blocks, so call it on a background thread."""
    import highspy  # noqa: F401
