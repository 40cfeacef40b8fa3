"""Two adjustments to the pages, for reading one chapter alone and straight from a disk."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import docname_join


def _unlink(app: Sphinx, _: BuildEnvironment, node: pending_xref, text: nodes.Element) -> Any:
    """Turn a link to a page that this build leaves out into plain text."""
    if node["reftype"] != "doc":
        return None
    absent = docname_join(node["refdoc"], node["reftarget"]) in app.config.hale_absent_pages
    return nodes.inline("", text.astext()) if absent else None


def _drop_font_preloads(app: Sphinx, _: Exception | None) -> None:
    """A browser refuses the theme's font preloads in a page opened from disk, and logs errors."""
    for page in Path(app.outdir).rglob("*.html"):
        html = re.sub(r'<link rel="preload" as="font"[^>]*>', "", page.read_text(encoding="utf-8"))
        page.write_text(html, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("hale_absent_pages", [], "env")
    app.connect("missing-reference", _unlink)
    app.connect("build-finished", _drop_font_preloads)
    return {"parallel_read_safe": True}
