# `make docs` copies the pages to build/pages in the layout of the repository, so that one link
# works both there and on the site.
site_name: allsat-wild
docs_dir: build/pages
site_dir: build/site
use_directory_urls: false # the pages then open without a server
exclude_docs: |
  __pycache__/
  /docs/**/*.py

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # no request leaves the site
  features:
    - navigation.footer
    - navigation.sections
    - search.highlight
extra_css: [docs/site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      # Accents stay in anchors, as on GitHub.
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode

plugins:
  - search:
      separator: '[\s\-.,:()/_]+' # so that "covers" finds exact_covers
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: null
            extensions: [docs/docstrings.py]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

not_in_nav: |
  /encodings/*/README.md

nav:
  - Home: README.md
  - Getting started:
      - docs/install.md
      - docs/tutorial.md
      - docs/recipes.md
      - docs/concepts.md
      - docs/glossary.md
  - Topics:
      - docs/constraints.md
      - docs/rows.md
      - docs/maximum.md
      - docs/maximal.md
      - docs/matchings.md
      - docs/polynomials.md
      - docs/symmetry.md
      - docs/fault-trees.md
      - docs/estimates.md
      - docs/long-runs.md
  - Reference:
      - docs/api.md
      - docs/reference.md
      - docs/command-line.md
      - docs/formats.md
      - encodings/README.md
      - docs/performance.md
      - docs/papers.md
  - The project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - docs/architecture.md
