"""Open both pages, as files, in headless Chromium."""

import os
import shlex
import shutil

import networkx as nx
import pytest
from playwright.sync_api import sync_playwright

from mrsocial.report import nightly_page
from tests.support.pages import AWKWARD_NAMES, awkward_graph, graph_page, night

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# Whatever sticks out of its card, and any drawing, chart or column that has no size.
MISFITS = """() => [...document.querySelectorAll('section *, .tile *')].filter(element => {
    const box = element.getBoundingClientRect();
    const card = element.parentElement.closest('.group, .tile, section').getBoundingClientRect();
    if (element.matches('svg.map, svg.ring, .plot, circle') && !(box.width && box.height)) return true;
    return box.width && (box.left < card.left || box.right > card.right);
}).map(element => element.outerHTML.slice(0, 200))"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        # Its sandbox refuses to start as root.
        yield playwright.chromium.launch(
            executable_path=path, args=OFFLINE, chromium_sandbox=os.geteuid() != 0
        )


@pytest.fixture(scope="module", params=["graph", "night"])
def address(request, tmp_path_factory):
    now = awkward_graph()
    if request.param == "graph":
        page = graph_page(now, "--title", AWKWARD_NAMES[1])
    else:
        lines = {AWKWARD_NAMES[0]: "cliques", "c": "closeness", "k": "clusters", "m": "min-cut", "g": "graph"}
        lines |= {
            "circles": "communities",
            "table": "people --with pagerank",
            "new": "suggest",
            "hops": f"distances --from {shlex.quote(AWKWARD_NAMES[1])}",
            "route": f"path --from {shlex.quote(AWKWARD_NAMES[1])} --to 12",
        }
        before = nx.restricted_view(now, AWKWARD_NAMES[::2], [])
        page = nightly_page(night(2, now, **lines), [night(1, before, **lines)])
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_bytes(page.encode())
    return path.as_uri()


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_is_whole_fits_and_shows_names_as_text(browser, address, width):
    with browser.new_page(viewport={"width": width, "height": 800}) as page:
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(address)
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert (requests, complaints) == ([address], [])
        assert page.locator("script, img").count() == 0

        assert set(AWKWARD_NAMES[:-1]) <= set(page.locator("bdi").all_text_contents())
        assert set(AWKWARD_NAMES[:-1]) <= set(page.locator("circle title").all_text_contents())
        assert "<script>do…" in page.locator("svg text").all_text_contents()

        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(MISFITS) == []
        for link in page.locator("a").all():
            assert page.locator(link.get_attribute("href")).count() == 1
