"""Sphinx settings for the static book. build.py gathers the pages."""

project = html_title = "relteach"
extensions = ["myst_nb", "sphinx.ext.autodoc"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3

default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "announcement": "For live sliders and checked exercises, run the notebooks.",
    "use_download_button": False,
    "navbar_persistent": [],
    "footer_content_items": [],
}
html_show_sourcelink = False
# The stored figures have white backgrounds.
html_context = {"default_mode": "light"}
html_static_path = ["static"]
html_css_files = ["book.css"]
