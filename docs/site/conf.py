"""Sphinx settings for the static book. build.py gathers the pages."""

import re
from typing import Any

from sphinx.application import Sphinx

project = html_title = "relteach"
extensions = ["myst_nb", "sphinx.ext.autodoc"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
mathjax_path = "mathjax.js"
# Its menu would ask for parts of MathJax that the book does not carry.
mathjax3_config = {"options": {"enableMenu": False}}

default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "announcement": "Every cell has been run for you, and the sliders and questions work.",
    "use_download_button": False,
    "navbar_persistent": [],
    "footer_content_items": [],
}
html_show_sourcelink = False
# The stored figures have white backgrounds.
html_context = {"default_mode": "light"}
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["experiments.js"]
html_extra_path = ["extra"]


def _hold_stops(app: Sphinx, name: str, template: str, context: dict[str, Any], _: Any) -> None:
    """A browser would break the line between a formula and the stop that follows it."""
    stopped = r'<span class="math[^>]*>[^<]*</span>[.,;:?!)]+'
    context["body"] = re.sub(
        stopped, r'<span class="text-nowrap">\g<0></span>', context.get("body", "")
    )


def setup(app: Sphinx) -> None:
    # Sphinx does not see the maths in a question, and would leave MathJax out.
    app.set_html_assets_policy("always")
    app.connect("html-page-context", _hold_stops)
