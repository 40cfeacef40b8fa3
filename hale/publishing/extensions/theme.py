"""The book's adjustments to Sphinx and its theme."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import docname_join

_MENDS = {
    # A browser refuses the theme's font preloads in a page opened from disk, and logs errors.
    r'<link rel="preload" as="font"[^>]*>': "",
    # The sidebar's arrows have no name for a screen reader.
    r'<summary>(?=<span class="toctree-toggle")': '<summary aria-label="Pages in this section">',
    # The bibliography is marked as a list, but its entries have a role that lists no longer take.
    'role="doc-biblioentry"': 'role="listitem"',
    # The link from source back to the reference is broken where a name is in two modules.
    r'<a class="viewcode-back".*?</a>\n?': "",
    # What scrolls sideways on a phone must be within reach of a keyboard.
    r'<div (?=class="(math |pst-scrollable-table-container))': '<div tabindex="0" ',
}


def _unlink(app: Sphinx, _: BuildEnvironment, node: pending_xref, text: nodes.Element) -> Any:
    """Turn a link to a page that this build leaves out into plain text."""
    if node["reftype"] == "doc":
        title = app.config.hale_titles.get(docname_join(node["refdoc"], node["reftarget"]))
        if title is None:
            return None
        return nodes.inline("", text.astext() if node.get("refexplicit") else f"“{title}”")
    is_elsewhere = {
        "ref": app.config.hale_one_chapter,
        "term": "book/glossary" not in app.env.tocs,
    }
    return nodes.inline("", text.astext()) if is_elsewhere.get(node["reftype"]) else None


def _show_source_button(_: Sphinx, config: Config) -> None:
    """Jupyter Book has a setting for each of the theme's repository buttons but this one."""
    config.html_theme_options["use_source_button"] = config.hale_source_buttons


def _point_buttons(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    """The theme takes a chapter for an ``.ipynb`` file in the repository, where it is a script."""
    for button in _flat(context.get("header_buttons", [])):
        if button.get("label") == "download-buttons" and app.config.hale_pdf:
            url = context["pathto"](app.config.hale_pdf, 1)
            whole = {"type": "link", "text": "Whole book", "tooltip": "The whole book as a PDF"}
            button["buttons"].append(whole | {"url": url, "icon": "fas fa-book", "label": "book"})
        if not page.startswith("notebooks/"):
            continue
        if button.get("label") == "source-file-button":
            button["url"] = button["url"].replace(f"{page}.ipynb", f"{page}.py")
        elif button.get("label") == "download-source-button":
            button["url"] = context["pathto"](f"_downloads/{page}.ipynb", 1)
        elif button.get("text") == "Binder":  # the file postBuild makes these notebooks
            button["url"] = button["url"].replace(f"/{page}.ipynb", f"/_build/{page}.ipynb")


def _flat(buttons: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for button in buttons:
        yield button
        yield from button.get("buttons", [])


def _mend_pages(app: Sphinx, _: Exception | None) -> None:
    for page in Path(app.outdir).rglob("*.html"):
        html = page.read_text(encoding="utf-8")
        for pattern, replacement in _MENDS.items():
            html = re.sub(pattern, replacement, html)
        page.write_text(html, encoding="utf-8")


def _public_arguments(*about: Any) -> tuple[str, str] | None:
    """Leave the arguments that start with an underscore out of a signature in the reference."""
    *_, signature, returns = about
    return signature and (re.sub(r"(, |(?<=\())_\w+(=None)?", "", signature), returns)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("hale_titles", {}, "env")  # of every page, in this build or not
    app.add_config_value("hale_one_chapter", False, "env")
    app.add_config_value("hale_source_buttons", False, "html")
    app.add_config_value("hale_pdf", "", "html")
    app.setup_extension("sphinx.ext.autodoc")
    app.connect("config-inited", _show_source_button)
    app.connect("missing-reference", _unlink)
    app.connect("autodoc-process-signature", _public_arguments)
    app.connect("html-page-context", _point_buttons, priority=900)
    app.connect("build-finished", _mend_pages)
    return {"parallel_read_safe": True}
