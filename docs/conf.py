"""Sphinx's settings for `make docs`."""

from importlib import metadata

from pygments.lexers.special import TextLexer

project = "epiparity"
release = metadata.version(project)

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
default_role = "literal"
myst_heading_anchors = 3

add_module_names = False
autodoc_typehints = "none"  # the docstrings say in words what an argument may be
autosummary_generate = False
napoleon_attr_annotations = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False  # arguments that share a description stay together
napoleon_use_rtype = False

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = False


def _without_call(app, what, name, thing, options, lines):
    """A model's docstring spells out its call for `help()`. Here the heading does."""
    if "Call it as::" in lines:
        start = lines.index("Call it as::")
        del lines[start : lines.index("", start + 2)]


def setup(app):
    app.connect("autodoc-process-docstring", _without_call)
    app.add_lexer("output", TextLexer)  # what a command prints, which the tests compare
