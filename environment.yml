# In a clone: micromamba create -f environment.yml (or conda env create -f environment.yml)
name: ipog-mvmo
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[notebooks,suites]
