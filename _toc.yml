format: jb-book
root: book/index
parts:
  - caption: Foundations
    chapters:
      - file: notebooks/life_tables
      - file: notebooks/sullivan
  - caption: Smoking in Denmark
    chapters:
      - file: notebooks/danish_life_tables
      - file: notebooks/danish_health_expectancy
  - caption: Smoking and obesity in the Netherlands
    chapters:
      - file: notebooks/disease_model
      - file: notebooks/cohort_hale
      - file: notebooks/cohort_scenarios
  - caption: Fifteen countries
    chapters:
      - file: notebooks/value_sets
      - file: notebooks/qale_countries
      - file: notebooks/qale_decomposition
  - caption: Going further
    chapters:
      - file: notebooks/your_data
      - file: notebooks/any_country
      - file: notebooks/quitting
      - file: notebooks/uncertainty
      - file: notebooks/us_smoking
      - file: notebooks/multistate
      - file: notebooks/compression
  - caption: Reference
    chapters:
      - file: book/teaching
        sections:
          - file: notebooks/assignment
      - file: book/evidence
      - file: book/scorecard
      - file: book/errata
      - file: book/running
      - file: book/sweeps
      - file: book/your_copy
      - file: book/commands
      - file: book/inputs
        sections:
          - file: book/mortality_inputs
          - file: book/health_inputs
          - file: book/danish_inputs
          - file: book/dutch_inputs
          - file: book/eq5d_inputs
          - file: book/norms
      - file: book/glossary
      - file: book/library
      - file: book/api
        sections:
          - file: book/api/core
          - file: book/api/datasets
          - file: book/api/smoking
          - file: book/api/cohort
          - file: book/api/quality
          - file: book/api/multistate
          - file: book/api/plot
      - file: book/data
      - file: book/bibliography
