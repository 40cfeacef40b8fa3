"""The whole book as one PDF: the built pages are joined into one, and Chromium prints it."""

import posixpath
from html import escape
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Error
from pypdf import PdfReader

from hale.errors import BuildError
from hale.publishing.building.book import Book
from hale.publishing.building.browser import chromium

# What makes sense only on a screen. Code that the page folds away is left out too.
_SCREEN_ONLY = (
    ".headerlink, .hale-download, .hale-downloads, .toctree-wrapper, script, "
    ".tag_hide-input > details"
)
_FOOTER = (
    '<div style="width: 100%; font: 8pt sans-serif; text-align: center">'
    '<span class="pageNumber"></span></div>'
)
_NUMBER_PAGES = """pages => document.querySelectorAll(".hale-contents a").forEach(link => {
    link.lastChild.textContent = pages[link.getAttribute("href").slice(1)];
})"""


def print_book(book: Book, html: Path, target: Path) -> None:
    """Print the pages in `html`. It takes two passes, because the contents need page numbers."""
    joined = html / "whole-book.html"
    joined.write_text(_join(book, html), encoding="utf-8")
    margin = {"top": "18mm", "bottom": "20mm", "left": "20mm", "right": "20mm"}
    try:
        with chromium() as browser:
            page = browser.new_context(offline=True, color_scheme="light").new_page()
            page.set_default_timeout(300_000)
            page.emulate_media(media="print")
            page.goto(joined.resolve().as_uri())
            page.evaluate("window.MathJax?.startup?.promise?.then(() => document.fonts.ready)")
            for is_final in (False, True):
                if is_final:
                    page.evaluate(_NUMBER_PAGES, _page_numbers(target))
                page.pdf(
                    path=target,
                    format="A4",
                    margin=margin,  # type: ignore[arg-type]
                    print_background=True,
                    display_header_footer=True,
                    header_template="<span></span>",
                    footer_template=_FOOTER,
                    outline=is_final,
                    tagged=is_final,
                )
    except Error as error:
        raise BuildError(f"Chromium could not print: {error.message.splitlines()[0]}") from None
    finally:
        joined.unlink()


def _page_numbers(path: Path) -> dict[str, int]:
    reader = PdfReader(path)
    return {
        name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def _join(book: Book, html: Path) -> str:
    """One document, with a title page, the contents and every page's article."""
    sheets: dict[str, None] = {}
    articles, banner = [], ""
    for name in book.pages:
        soup = BeautifulSoup((html / f"{name}.html").read_text(encoding="utf-8"), "html.parser")
        sheets |= {
            _from_root(name, str(s["href"])): None for s in soup.select("link[rel=stylesheet]")
        }
        banner = "".join(escape(b.get_text()) for b in soup.select(".bd-header-announcement"))
        articles.append(_article(soup.select("article.bd-article")[0], name, book.pages))
    links = "".join(f'<link rel="stylesheet" href="{escape(sheet)}">' for sheet in sheets)
    title = escape(str(book.config.get("title", "")))
    return (
        f'<!DOCTYPE html><html lang="en" data-theme="light"><head><meta charset="utf-8">'
        f'<title>{title}</title>{links}<link rel="stylesheet" href="_static/pdf.css">'
        '<script>window.MathJax = {options: {processHtmlClass: "math", enableMenu: false}}</script>'
        '<script defer src="_static/mathjax/tex-chtml.js"></script></head>'
        '<body class="hale-pdf bd-content mathjax_ignore">'
        f'<header><p class="hale-title">{title}</p>'
        f"<p>{escape(str(book.config.get('author', '')))}</p>"
        f"<p>{banner}</p></header>"
        f"{_contents(book, articles)}{''.join(map(str, articles))}</body></html>"
    )


def _contents(book: Book, articles: list[Tag]) -> str:
    starts = {
        part["chapters"][0].get("file"): part.get("caption", "")
        for part in book.toc.get("parts", [])
    }
    lines = []
    for name, article in zip(book.pages, articles, strict=True):
        if starts.get(name):
            lines.append(f"<p>{escape(str(starts[name]))}</p>")
        title = escape(article.h1.get_text() if article.h1 else name)
        lines.append(f'<a href="#{_anchor(name)}"><span>{title}</span><span>0</span></a>')
    return f'<nav class="hale-contents"><h1>Contents</h1>{"".join(lines)}</nav>'


def _article(article: Tag, name: str, pages: list[str]) -> Tag:
    """A page's text, with its anchors made unique and its links pointing inside the document."""
    for element in article.select(_SCREEN_ONLY):
        element.extract()
    for details in article.select("details"):
        details["open"] = ""
    for element in article.select("[id]"):
        element["id"] = _anchor(name, str(element["id"]))
    article["id"] = _anchor(name)
    for image in article.select("img[src]"):
        image["src"] = _from_root(name, str(image["src"]))
    for link in article.select("a[href]"):
        url = urlsplit(str(link["href"]))
        if url.scheme:
            continue
        page = _from_root(name, url.path).removesuffix(".html") if url.path else name
        if page in pages:
            link["href"] = f"#{_anchor(page, url.fragment)}"
        else:  # a download, whose address would be a path on the machine that printed
            del link["href"]
    return article


def _anchor(page: str, fragment: str = "") -> str:
    return f"{page.replace('/', '-')}--{fragment}"


def _from_root(page: str, address: str) -> str:
    if urlsplit(address).scheme:
        return address
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), address))
