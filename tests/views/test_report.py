import json
import shutil

import pytest

import maxrail
from tests.support import case, case_path, graph_from, run

NAME = "</script><b>&amp;\"'{{7*7}}"
HOSTILE = json.dumps(
    {
        "name": NAME,
        "period": 60,
        "lines": {NAME: {"stops": [{"at": NAME, "dep": 0}, "B"], "run": [25]}},
    }
)


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page, and afterwards requires that it logged nothing and asked for nothing else."""
    page, trouble, address = browser.new_page(), [], (tmp_path / "report.html").as_uri()
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error.message))
    page.on("request", lambda request: request.url == address or trouble.append(request.url))

    def visit(html):
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        page.goto(address)
        return page

    yield visit
    page.close()
    assert trouble == []


def test_the_slider_moves_the_delay_over_the_map(visit):
    page = visit(maxrail.html_report(case("shuttle"), delays={"S/A/dep/out": 12}))
    assert page.inner_text("h1") == "Stable"
    assert page.inner_text("#late-now") == "At 0:00: Line S to B, 12 min late at A."
    page.fill("#time", "40")
    assert page.inner_text("#late-now") == "At 0:40: Line S to A, 7 min late before A."
    assert page.locator("#late circle").count() == 1
    page.press("#time", "End")
    assert page.inner_text("#late-now").endswith("no train is late.")


def test_tables_sort_as_numbers_and_filter(visit):
    page = visit(maxrail.html_report(case("intercity")))
    column = page.locator("#limits-table tbody tr:visible td:nth-child(2)")
    for descending in (False, True):
        page.press("#limits-table th:nth-child(2) button", "Enter")
        values = [float(text) for text in column.all_inner_texts()]
        assert values == sorted(values, reverse=descending)
    page.fill("#limits-table input", "turns vlissingen")
    assert column.all_inner_texts() == ["20"]


def test_hovering_and_the_keyboard_name_things_on_a_phone(visit):
    page = visit(maxrail.html_report(case("helsinki-turku")))
    page.hover("#map [data-name=Salo]")
    assert page.inner_text("#tip") == "Salo"
    page.set_viewport_size({"width": 380, "height": 700})
    page.press("#diagram .drawing", "ArrowRight")
    assert page.inner_text("#tip").startswith("Line IC to Turku: Helsinki ")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_user_text_stays_text(visit):
    page = visit(maxrail.html_report(graph_from(HOSTILE)))
    assert page.inner_text(".name") == NAME
    assert NAME in page.inner_text("#late-now")
    assert page.locator("b").count() == 0


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("processes: [{from: a, to: b, min: 2}, {from: b, to: a, min: 3}]", "Deadlock"),
        ("{period: 2, matrices: {1: [[3]]}}", "Unstable"),
        ("events: [a]", "No circuit"),
    ],
)
def test_every_verdict_has_a_page(visit, text, verdict):
    assert visit(maxrail.html_report(graph_from(text))).inner_text("h1") == verdict


def test_via_picks_the_corridor(folder):
    assert (
        run("report", case_path("intercity"), "--via", "Den Helder,UT", "--train", 3).exit_code == 0
    )
    assert "Trains from Den Helder to Utrecht" in (folder / "report.html").read_text("utf-8")
    result = run("report", case_path("intercity"), "--via", "AMS,Utrect", "--force")
    assert (result.exit_code, "Did you mean 'Utrecht'" in result.stderr) == (2, True)


def test_the_swiss_report_is_under_5_mb(real_data):
    network = maxrail.load(real_data / "lintim/swiss-long-distance", hold=120)
    assert len(maxrail.html_report(maxrail.build_graph(network)).encode()) < 5_000_000
