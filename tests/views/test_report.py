import json
import re
import shutil

import pytest

import maxrail
from tests.support import case, case_path, graph_from, run

NAME = "</script><b>&amp;\"'{{7*7}}"
HOSTILE = json.dumps(
    {
        "name": NAME,
        "period": 60,
        "assumed": [NAME],
        "stations": {NAME: {"platforms": [NAME]}, "B": "B"},
        "lines": {NAME: {"stops": [{"at": NAME, "dep": 0}, "B"], "run": [25], "color": "123456"}},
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
    for part in ("#assumptions", "#occupation", "#platforms h2", "#map figcaption"):
        assert NAME in page.inner_text(part)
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


def branch(*edits):
    text = case_path("branch").read_text("utf-8")
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    return maxrail.html_report(graph_from(text))


def test_occupation_and_the_platforms_of_the_fullest_station(visit):
    page = visit(branch())
    # Six runs of 34 minutes in all, and a minute to clear after each.
    row = page.locator("#occupation-table tr", has_text="Alder - Birch")
    assert row.inner_text().split("\t")[1:] == ["single track", "6", "40", "66.7%"]
    page.click("#occupation-table th:nth-child(5) button")
    shares = page.locator("#occupation-table td:nth-child(5)").all_inner_texts()
    assert shares == sorted(shares, key=lambda share: float(share[:-1]))
    assert page.inner_text("#platforms h2") == "Platforms at Hubley"
    page.hover("#platforms [data-name$='0:35']")
    assert page.inner_text("#tip") == "RB to Seaton, 0:25 to 0:35"
    assert page.locator(".drawing .conflict, [data-loop=closed]").count() == 0


def test_a_closed_loop_and_its_conflicts_show_on_the_diagram(visit):
    page = visit(branch(("Birch, platforms: 2", "Birch, platforms: 1")))
    signs = page.locator("#diagram [data-loop]")
    assert signs.evaluate_all("all => all.map(e => e.dataset.loop)") == ["open", "closed", "open"]
    # RB and RE cross there twice an hour, and the diagram has two hours.
    conflicts = page.locator("#diagram .drawing .conflict")
    assert conflicts.count() == 4
    conflicts.first.hover()
    assert re.fullmatch("Conflict: R. to .* and R. to .* at Birch", page.inner_text("#tip"))
    assert page.inner_text("#platforms h2") == "Platforms at Birch"
    assert page.locator("#platforms .drawing .conflict").count() == 2


def test_a_line_has_its_own_colour_in_every_drawing(visit):
    page = visit(branch(("name: RB", "name: RB\n    color: '#7a1fa2'")))
    drawn = {
        "#diagram [data-name^=RB] .train": "stroke",
        "#map .drawing .strand": "stroke",
        "#platforms .standing[data-name^=RB]": "fill",
    }
    for selector, style in drawn.items():
        colours = page.locator(selector).evaluate_all(
            f"e => e.map(e => getComputedStyle(e).{style})"
        )
        assert set(colours) == {"rgb(122, 31, 162)"}, selector


def test_the_diagram_has_the_files_clock_and_whole_names(visit):
    name = "Helsingin päärautatieasema ja Pasilan asema"
    text = (
        case_path("helsinki-turku").read_text("utf-8").replace("name: Helsinki,", f"name: {name},")
    )
    page = visit(maxrail.html_report(graph_from(text)))
    label = page.locator("#diagram text", has_text=name).bounding_box()
    assert label["x"] >= page.locator("#diagram .drawing").bounding_box()["x"]
    assert page.locator("#diagram text.middle").first.text_content() == "8:00"


def test_assumptions_are_listed_without_advice_on_flags(visit):
    note = "Runs have no slack. --supplement 2.5% gives them some. Stops have none."
    page = visit(branch(("period: 60", f"period: 60\nassumed: ['{note}']")))
    assert page.inner_text("aside a") == "1 assumption"
    assert page.inner_text("#assumptions li") == "Runs have no slack. Stops have none."


@pytest.mark.parametrize(
    ("file", "name", "title"),
    [
        ("north_line-2030.yaml", "", "North line 2030"),
        ("x.yaml", "name: demo_OL_LZ\n", "Demo OL LZ"),
        ("x.yaml", "name: plan B_2 for Baden-Brugg\n", "plan B_2 for Baden-Brugg"),
        ("net.yaml", "", "Timetable"),
    ],
)
def test_the_title_is_no_file_name(folder, file, name, title):
    (folder / file).write_text(f"{name}events: [a]")
    assert f"<title>{title}: " in maxrail.html_report(maxrail.load(file))


def test_paper_has_the_first_rows_of_a_table_unless_it_is_filtered(visit):
    page = visit(branch())
    rows = page.locator("#limits-table tbody tr:visible")
    page.click("#limits-table th:nth-child(2) button")
    first = rows.all_inner_texts()[:8]
    page.emulate_media(media="print")
    assert rows.all_inner_texts() == first
    assert "On paper, 8 of" in page.inner_text("#limits-table .note")
    page.emulate_media(media="screen")
    page.fill("#limits-table input", "RB runs")
    page.emulate_media(media="print")
    assert rows.count() == 10


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize("options", [{}, {"headway": 2}])
def test_bart_prints_on_six_pages_at_most(visit, real_data, paper, options):
    network = maxrail.import_timetable(real_data / "gtfs/bart-2023.zip", **options)
    printed = visit(maxrail.html_report(network)).pdf(format=paper)
    assert 3 <= len(re.findall(rb"/Type /Page\b", printed)) <= 6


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
