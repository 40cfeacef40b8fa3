# For conda and Binder: the packages that `make book` installs, at the versions in constraints.txt.
name: hale
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .
