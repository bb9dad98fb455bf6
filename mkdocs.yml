site_name: posetdist
site_dir: build/site
# So that the site can be opened from disk.
use_directory_urls: false
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: /repository/

theme:
  name: readthedocs
  # It would be fetched from another host.
  highlightjs: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [docs/site_options.py]
            docstring_style: numpy
            docstring_section_style: list
            # The types stand in the signatures.
            docstring_options: {warn_missing_types: false}
            filters: ["!^_"]
            inherited_members: [to_json]
            heading_level: 3
            members_order: source
            show_bases: false
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Tutorials: [install.md, tutorial.md, consensus.md, concepts.md]
  - Tasks:
      - input.md
      - classes.md
      - knowledge.md
      - time-series.md
      - scores.md
      - batch.md
      - pictures.md
      - adjustment.md
      - theorems.md
      - service.md
  - Reference:
      - options.md
      - commands.md
      - api.md
      - formats.md
      - certificates.md
      - benchmarks.md
      - upgrading.md
      - architecture.md
  - Mathematics:
      - findings.md
      - method.md
      - proofs.md
      - mpdag-bounds.md
      - mpdag-covers.md
      - tier-proofs.md
      - certificate-format.md
