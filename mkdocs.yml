site_name: skbaseline
site_description: Baseline correction of spectra as scikit-learn transformers
exclude_docs: scripts/
use_directory_urls: false # So that the built site also opens from disk.
hooks: [docs/scripts/hooks.py]
extra_css: [site.css]
theme:
  name: material
  font: false
  features: [content.code.copy, toc.integrate]
markdown_extensions:
  - attr_list
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options:
              warnings: false # The classes document the parameters of their __init__.
            extensions: [docs/scripts/filled_docstrings.py]
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_source: false
            show_bases: false
            filters: ["!^_"]
nav:
  - Home: index.md
  - install.md
  - choosing.md
  - Your technique:
      - techniques/raman.md
      - techniques/infrared.md
      - techniques/uv-visible.md
      - techniques/chromatography.md
      - techniques/nmr.md
      - techniques/mass-spectra.md
      - techniques/diffraction.md
      - techniques/xps.md
  - autobaseline.md
  - uncertainty.md
  - Step by step:
      - steering.md
      - raman-map.md
      - blanks.md
      - cosmic-rays.md
      - areas.md
  - calibration.md
  - Published methods:
      - Overview: methods.md
      - methods/whittaker.md
      - methods/windows.md
      - methods/shapes.md
      - parameters.md
  - troubleshooting.md
  - Working with data:
      - files.md
      - command-line.md
      - evaluating.md
      - large-data.md
      - migrating.md
  - Notebooks:
      - notebooks/1_tour.md
      - notebooks/2_tuning.md
      - notebooks/3_pls_calibration.md
      - notebooks/4_classification.md
  - Measurements:
      - accuracy.md
      - performance.md
      - papers.md
  - Reference:
      - api.md
      - reference/classes.md
      - reference/modules.md
      - upgrading.md
      - extending.md
      - contributing.md
