"""The book's Sphinx extensions. ``_config.yml`` names this package, which loads them all."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx.application import Sphinx


def setup(app: "Sphinx") -> dict[str, bool]:
    for name in ("folds", "names", "scorecard_directive", "static_files", "theme"):
        app.setup_extension(f"{__name__}.{name}")
    return {"parallel_read_safe": True}
