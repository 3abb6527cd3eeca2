channels: [conda-forge]
dependencies:
  - python=3.13
  - numpy
  - polars
  - pytorch-cpu=2.14.1  # pytorch-gpu, for a GPU
