title: "hale: health expectancy"
author: The hale authors
copyright: "2026"
only_build_toc_files: true

# Give the address, as https://github.com/OWNER/NAME, and the source and launch buttons appear.
repository:
  url: ""
  branch: main

execute:
  execute_notebooks: "off"  # papermill has executed them

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

latex:
  use_jupyterbook_latex: false

bibtex_bibfiles: [book/references.bib]

sphinx:
  config:
    # Jupyter Book's own list, without Thebe, which logs an error on every page.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_design
      - sphinx_book_theme
      - sphinxcontrib.bibtex
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - hale.publishing.extensions
    autodoc_typehints: none  # the docstrings give the types
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_static_path: [book/_static]
    html_css_files: [hale.css]
    html_favicon: book/_static/favicon.svg
    html_context: {default_mode: auto}
    language: en
    nb_merge_streams: true
    myst_heading_anchors: 2
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
