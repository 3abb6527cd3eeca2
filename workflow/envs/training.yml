# For the rules that train our own models: the pins of requirements.txt that they need, and PyTorch.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - llvmlite==0.50.0
      - lxml==6.2.1
      - mido==1.3.3
      - music21==10.5.2
      - numba==0.68.1
      - numpy==2.4.6
      - polars==2.2.0
      - polars-runtime-32==2.2.0
      - PyYAML==6.0.5
      - torch==2.13.0
