"""The book, opened from a folder with no network, on a desktop and on a phone."""

import subprocess
import sys
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.course.browsing import chromium
from tests.course.running import NOTEBOOKS, every_notebook, name_in_course, read
from tests.expected import ROOT

pytestmark = pytest.mark.slow
SITE = ROOT / "build/site"
RAW_MATHS = r"""() => {
    const copy = document.querySelector('article').cloneNode(true);
    copy.querySelectorAll('mjx-container, code, pre, style').forEach(done => done.remove());
    return copy.textContent.match(/.{0,30}(\$|\\[a-zA-Z(]).{0,30}/g);
}"""
POSITIONS = """all => all.map(control => [
    control.name,
    +control.dataset.start,
    control.length ?? +(control.max ?? control.dataset.samples) + 1,
])"""
# How much smaller than it was drawn each picture appears. A half is cropped, not squeezed.
SCALES = "all => all.map(image => image.clientHeight / image.getAttribute('height'))"
TOO_WIDE = """all => all
    .filter(each => each.getBoundingClientRect().width > each.closest('section').clientWidth + 2)
    .map(each => each.closest('section').id)"""
# A long formula shrinks to fit the page, so it is measured against the width that it asked for.
SHRINKAGE = "all => all.map(svg => svg.getBoundingClientRect().width / svg.width.baseVal.value)"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        subprocess.run([sys.executable, ROOT / "docs/site/build.py"], check=True)
        yield browser


@pytest.fixture
def visit(browser):
    page, requests, failures = browser.new_page(), [], []
    page.set_default_timeout(120_000)
    page.route("http*://**", lambda route: route.abort())
    page.on("request", lambda request: requests.append(request.url))
    page.on("requestfailed", lambda request: failures.append(request.url))
    page.on("pageerror", lambda error: failures.append(error.message))

    def visit(path, width):
        page.set_viewport_size({"width": width, "height": 850})
        page.goto((SITE / "notebooks" / name_in_course(path)).with_suffix(".html").as_uri())
        page.evaluate("MathJax.startup.promise.then(() => null)")
        return page, requests

    yield visit
    page.close()
    assert [url for url in failures if not url.endswith(".webp")] == []
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []


@every_notebook
def test_a_page_is_whole_fits_a_phone_and_offers_its_notebook(visit, path):
    page, _ = visit(path, 390)
    assert page.evaluate(RAW_MATHS) is None
    assert page.locator("[data-mjx-error], article details[open]").count() == 0
    assert page.locator("article img:not([alt]), article img[alt='']").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("table.dataframe td").evaluate_all(
        "all => all.every(cell => parseFloat(getComputedStyle(cell).paddingLeft) > 4)"
    )
    assert min(page.locator(".picture img:visible").evaluate_all(SCALES), default=1) > 0.45
    folder = (SITE / "notebooks" / name_in_course(path)).parent
    assert (folder / page.get_attribute("a.notebook", "href")).read_bytes() == path.read_bytes()

    forms = page.locator(".experiment").all()
    assert len(forms) == sum("teach.experiment(" in cell.source for cell in read(path).cells)
    for form in forms:
        frames = folder / form.get_attribute("data-frames")
        moves = [
            [f"{name}-{index}" for index in range(count) if index != start]
            for name, start, count in form.locator("[data-start]").evaluate_all(POSITIONS)
        ]
        pairs = {f"{a}.{b}" for one, other in combinations(moves, 2) for a in one for b in other}
        singles = {move for control in moves for move in control}
        assert {file.stem for file in frames.iterdir()} == {"start"} | singles | pairs


@every_notebook
def test_on_a_desktop_every_formula_and_table_fits(visit, path):
    page, _ = visit(path, 1300)
    assert page.locator("article :is(mjx-container > svg, table)").evaluate_all(TOO_WIDE) == []
    assert min(page.locator("div.math svg:visible").evaluate_all(SHRINKAGE), default=1) > 0.9


@pytest.mark.parametrize("width", [1300, 390])
def test_a_reader_predicts_and_moves_sliders_by_keyboard(visit, width):
    page, requests = visit(NOTEBOOKS[2], width)
    assert [url for url in requests if url.endswith(".webp") and "start" not in url] == []
    cell = page.locator(
        ".cell:has(.relteach-prediction):has(+ .cell .experiment label + label)"
    ).first
    form = cell.locator("xpath=following-sibling::*[1]").locator(".experiment")
    expect(form).to_be_hidden()
    for mark in "✗✓":
        option = cell.locator("details", has_text=mark).first
        expect(option.locator("p")).to_be_hidden()
        option.locator("summary").press("Enter")
        expect(option.locator("p")).to_be_visible()

    picture, controls = form.locator("img").first, form.locator("input, select").all()
    names = []
    for control in controls:
        control.press("End" if control.get_attribute("data-start") == "0" else "Home")
        names.append(f"{control.get_attribute('name')}-{control.input_value()}")
        assert picture.get_attribute("src").endswith(f"/{'.'.join(names)}.webp")
        expect(picture).to_be_visible()
        assert picture.evaluate("image => image.naturalWidth") > 0
    assert [f"{c.get_attribute('name')}-{c.input_value()}" for c in controls] == names

    form.evaluate("form => form.dataset.frames = 'missing'")
    controls[0].press("Home" if controls[0].get_attribute("data-start") == "0" else "End")
    expect(form.get_by_role("status")).to_contain_text("could not be loaded")
    expect(picture).to_be_hidden()


def test_a_third_change_undoes_the_first_and_a_phone_shows_both_panels(visit):
    page, _ = visit(NOTEBOOKS[1], 390)
    for prediction in page.locator(".relteach-prediction").all():
        prediction.locator("summary").last.press("Enter")
    form = page.locator(".experiment[data-frames$=ageing]")
    shape, units = form.locator("input").all()
    shape.press("Home")
    units.press("Home")
    form.get_by_role("button").press("Enter")
    assert shape.input_value() == shape.get_attribute("data-start")
    expect(form.locator("label b")).to_have_text(["2", "20"])

    above, below = form.locator("img").all()
    for half, side in [(above, "0% 50%"), (below, "100% 50%")]:
        expect(half).to_be_visible()
        expect(half).to_have_css("object-position", side)
        assert half.get_attribute("src").endswith("/units-0.seed-1.webp")
    assert below.bounding_box()["y"] > above.bounding_box()["y"] + 200
    page.set_viewport_size({"width": 1300, "height": 850})
    expect(below).to_be_hidden()


def test_marked_coursework_is_not_in_the_book(browser):
    names = {path.stem for path in SITE.glob("notebooks/**/*.ipynb")}
    assert names == {path.stem for path in NOTEBOOKS}
    assert not any(
        "BEGIN SOLUTION" in path.read_text("utf-8") for path in SITE.glob("notebooks/**/*.html")
    )
