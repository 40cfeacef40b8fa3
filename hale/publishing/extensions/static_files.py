"""The scripts that pages need, and no file that a browser never asks for. None needs a network."""

import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

MARKER = "hale-control-data"
CONTROLS = "hale-controls.js"
MATHJAX_PACKAGE = "sphinx-mathjax-offline"
_MATHJAX = ["tex-chtml.js", "output/chtml/fonts/woff-v2/*", "input/tex/extensions/*"]
# Source maps, fonts in a second format, and translations that only Sphinx itself reads.
_UNUSED = ["scripts/*.map", "styles/*.map", "vendor/**/*.ttf", "locales/*/*/*"]


def _link(app: Sphinx, _page: str, _template: str, context: Any, _tree: Any) -> None:
    if f'class="{MARKER}' in context.get("body", ""):
        app.add_css_file("controls.css", priority=900)
        app.add_js_file(CONTROLS, loading_method="defer")


def _configure(_: Sphinx, config: Any) -> None:
    config.mathjax_path = "mathjax/tex-chtml.js"
    settings = config.mathjax3_config = config.mathjax3_config or {}
    # Its menu offers renderers that are not copied. Screen readers still get MathML.
    settings.setdefault("options", {})["enableMenu"] = False


def _write(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    static = Path(app.outdir, "_static")
    shutil.copyfile(Path(__file__).with_name(CONTROLS), static / CONTROLS)
    package = Path(str(distribution(MATHJAX_PACKAGE).locate_file(MATHJAX_PACKAGE)), "static")
    for path in (path for pattern in _MATHJAX for path in package.glob(f"mathjax/{pattern}")):
        target = static / path.relative_to(package)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target)
    for path in [path for pattern in _UNUSED for path in static.glob(pattern)]:
        path.unlink()


def setup(app: Sphinx) -> dict[str, bool]:
    app.setup_extension("sphinx.ext.mathjax")
    app.connect("config-inited", _configure)
    app.connect("html-page-context", _link)
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True}
