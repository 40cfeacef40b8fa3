"""Every page as a reader meets it: on a desktop in light, and on a phone in dark."""

import re
from base64 import b64decode
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup

from hale.publishing.building.book import Book

DESKTOP, PHONE = 1280, 390
SMALLEST_TEXT = 7  # pixels, in a figure; an exponent may be smaller
RAW_MARKUP = r"\\[a-zA-Z]{2,}|\\[(\[]|\$\$|\$[^\s\d$][^$\n]*\$|\{(glue|cite|doc|eq|ref|term)\b|:::"
PROSE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll("pre, code, script, mjx-container").forEach(e => e.remove());
    return copy.textContent;
}"""
UNFOLD_AND_COUNT_ANIMATIONS = """folds => {
    folds.forEach(fold => fold.open = true);
    return document.getAnimations().length;
}"""
CUT_OFF = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.parentElement?.id)"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def served(built):
    """The book below a path of its own, as GitHub Pages serves it."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=built)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Open a page of the book at `base`. Any error, or any request to elsewhere, fails the test."""
    problems, contexts = [], []

    def open_page(base, name, width=DESKTOP, scheme="light"):
        screen = {"width": width, "height": 850}
        contexts.append(
            browser.new_context(viewport=screen, color_scheme=scheme, reduced_motion="reduce")
        )
        page = contexts[-1].new_page()

        def refuse(route):
            problems.append(route.request.url)
            route.abort()

        page.route(lambda url: not url.startswith((base, "data:")), refuse)
        page.on("pageerror", lambda error: problems.append(error.message))
        page.on("console", lambda m: m.type == "error" and problems.append(m.text))
        page.goto(base + name)
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


def text_sizes(source, shown_width):
    """The heights in pixels of the texts in a Matplotlib SVG, which scales a 100-point font."""
    svg = b64decode(source.partition(",")[2]).decode()
    scale = shown_width / float(re.search(r'viewBox="0 0 ([\d.]+)', svg)[1])
    return [100 * float(size) * scale for size in re.findall(r"scale\((0\.\d+) -\1\)", svg)]


@pytest.mark.parametrize(("width", "scheme"), [(DESKTOP, "light"), (PHONE, "dark")])
@pytest.mark.parametrize("name", Book().pages)
def test_a_page_can_be_read(built, served, visit, name, width, scheme):
    base = served if scheme == "dark" else f"{(built / 'html').as_uri()}/"  # and from a disk
    page = visit(base, f"{name}.html", width, scheme)
    assert page.locator("html").get_attribute("data-theme") == scheme

    formulas = page.locator("article .math").count()
    assert page.locator("article .math mjx-container").count() == formulas
    assert page.locator("mjx-merror").count() == 0
    assert re.search(RAW_MARKUP, page.locator("article.bd-article").evaluate(PROSE)) is None

    for image in page.locator('.hale-exhibit img[src^="data:"]:visible').all():
        sizes = text_sizes(image.get_attribute("src"), image.bounding_box()["width"])
        assert min(sizes) >= SMALLEST_TEXT, image.get_attribute("alt")

    # Axe would take text that is still fading in for faint text, or pass over it as unseen.
    assert page.locator("article details").evaluate_all(UNFOLD_AND_COUNT_ANIMATIONS) == 0
    # On a phone a wide table may scroll in its own box, but nothing else does.
    must_fit = "html, article .math, .hale-scroll" + ":has(> img)" * (width == PHONE)
    assert page.locator(must_fit).evaluate_all(CUT_OFF) == []

    # With preload, axe would fetch the style sheets itself, and its errors would pass for ours.
    options = {"resultTypes": ["violations"], "preload": False}
    findings = Axe().run(page, options=options).response["violations"]
    serious = {
        finding["id"]: [node["html"][:150] for node in finding["nodes"][:3]]
        for finding in findings
        if finding["impact"] in ("serious", "critical")
    }
    assert serious == {}


@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_search_leads_to_the_chapter(served, visit, width):
    page = visit(served, "book/index.html", width)
    page.locator("button.search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("Peto")
    page.keyboard.press("Enter")
    page.locator('#search-results a[href*="danish_life_tables"]').first.click()
    page.wait_for_url("**/danish_life_tables.html*")
    assert "Peto" in page.locator("article.bd-article").inner_text()


def test_every_link_inside_the_book_leads_somewhere(built):
    html = (built / "html").resolve()
    pages = {
        path: BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for path in [*(html / f"{n}.html" for n in Book().pages), *html.glob("_modules/**/*.html")]
    }
    anchors = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in pages.items()}
    broken, followed = [], 0
    for path, soup in pages.items():
        for link in soup.select("a[href]"):
            url = urlsplit(link["href"])
            if url.scheme:
                continue
            followed += 1
            target = Path(path.parent, unquote(url.path)).resolve() if url.path else path
            lost = url.fragment and unquote(url.fragment) not in anchors.get(target, ())
            if lost or not (target.is_file() and target.is_relative_to(html)):
                broken.append(f"{path.name}: {link['href']}")
    assert broken == []
    assert followed > 30 * len(pages)
