# conda env create -f environment.yml && conda activate ipog-mvmo && snakemake --cores all
name: ipog-mvmo
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[notebooks]
