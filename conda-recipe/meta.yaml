# NOT YET BUILT: conda-build has never been run on this recipe. To try it:
#     conda build -c conda-forge conda-recipe
# The package is noarch, but conda-forge builds graph-tool for linux-64 and osx-arm64 only.
package:
  name: hocmix_gt
  version: 0.3.0

source:
  git_url: ..

build:
  number: 0
  noarch: python
  script: python -m pip install . --no-deps --no-build-isolation -vv
  entry_points:
    - hocmix = hocmix_gt.cli:main

requirements:
  host:
    - python >=3.11
    - pip
    - setuptools >=77
  run:
    - python >=3.11
    - graph-tool-base >=2.45
    - cloudpickle >=2.2
    - lazy-loader >=0.3
    - matplotlib-base >=3.7
    - numba >=0.59
    - numpy >=1.24
    - pandas >=2.0
    - pymetis >=2025.2
    - scipy >=1.10
    - sparse >=0.15
    - threadpoolctl >=3
    - tqdm >=4.64

test:
  imports:
    - hocmix_gt
  commands:
    - hocmix analyze collection:karate -o analysis --seed 0
    - hocmix study collection:karate -o study --jobs 1 --seed 0

about:
  summary: Clique covers, higher-order mixing, percolation and look-alike networks for graph-tool
  license: MIT
  license_file: LICENSE
