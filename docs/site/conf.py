"""Sphinx's settings. `make docs` turns each warning into a failure."""

import sys
from importlib import metadata
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "prefixcode"
release = metadata.version(project)

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
extensions += ["name_links", "live_map", "mathml"]  # in this folder
nitpicky = True
default_role = "literal"
highlight_language = "text"
smartquotes_action = "D"  # a dash after each argument, and quotes as they are typed
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]  # as on GitHub
html_math_renderer = "mathml"
myst_heading_anchors = 4  # the anchors that GitHub makes

# Annotations name private aliases. The docstrings say in words what each argument may be.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
napoleon_use_rtype = napoleon_attr_annotations = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = False
