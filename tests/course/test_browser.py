"""Every notebook, through the real launcher, as a student meets it."""

import sys

import pytest
from playwright.sync_api import expect

from relteach.teaching.experiments import WIDGET_MIME
from tests.course.browsing import chromium, notebook_page, picture_changes
from tests.course.running import every_notebook, jupyterlab, read
from tests.expected import ROOT

# What is left of the prose and the formula outputs once typeset maths and code are taken out.
RAW_MATHS = r"""() => [...document.querySelectorAll('.jp-RenderedMarkdown, .jp-RenderedLatex')]
    .map(node => {
        const copy = node.cloneNode(true);
        copy.querySelectorAll('mjx-container, code').forEach(done => done.remove());
        return copy.textContent;
    }).filter(text => /\$|\\[a-zA-Z]/.test(text))"""
FAULTS = (
    '[data-mime-type="application/vnd.jupyter.stderr"], '
    '[data-mime-type="application/vnd.jupyter.error"], '
    'mjx-merror, mjx-container [style*="color: red"], .jupyter-widgets-error-widget'
)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with jupyterlab([sys.executable, ROOT / "run.py"], tmp_path_factory.mktemp("lab")) as server:
        yield server


@every_notebook
def test_runs_typesets_and_follows_its_sliders(browser, server, path):
    code = [cell for cell in read(path).cells if cell.cell_type == "code"]
    stored = sum(WIDGET_MIME in out.get("data", {}) for cell in code for out in cell.outputs)
    with notebook_page(browser, server, path.name) as page:
        widgets = page.locator(".jp-OutputArea-output > .jupyter-widgets")
        expect(widgets).to_have_count(stored, timeout=60_000)
        experiments = widgets.filter(has=page.locator(".noUi-handle")).all()
        assert experiments
        for view in experiments:
            handle = view.locator(".noUi-handle").first
            at_start = float(handle.get_attribute("aria-valuenow")) == 0
            with picture_changes(view):
                handle.press("ArrowRight" if at_start else "ArrowLeft")
        assert page.locator(FAULTS).all_text_contents() == []
        assert page.locator("mjx-container").count() > 0
        assert page.evaluate(RAW_MATHS) == []
