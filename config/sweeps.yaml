# Parameter sweeps on the study's corpus. Each gives results/tables/sweeps/NAME.csv.
sweeps:
  # Meredith (2006): 2,500 context sizes, on the first 3,000 notes of each composer.
  ps13-sample:
    preset: ps13
    sample: 3000
    batches: 2
    grid:
      k_pre: {from: 1, to: 50}
      k_post: {from: 1, to: 50}

  # Meredith (2007): 1,296 runs of Chew and Chen's algorithm. A list of grids is their union.
  chew-chen:
    preset: ccop01
    grid:
      - &windows
        ws, wr: [[4, 2], [4, 4], [8, 2], [8, 4], [8, 6], [16, 2], [16, 4], [16, 6]]
        f: [0.25, 0.5, 0.75, 1]
        chunk_ms: [500, 1000, 2000]
        mode: [sounding, starting]
        min_index, max_index: [[-15, 19], [-22, 26]]
        geometry: [spiral-15/2, line, spiral-2/15]
      - {<<: *windows, "ws, wr": [[4, 0], [8, 0], [16, 0]], f: [1]}
      - {<<: *windows, "ws, wr": [[4, 2]], f: [0]}

  # Meredith and Wiggins (2005): the earlier 1,260 runs.
  chew-chen-2005:
    preset: ccop01
    grid:
      - *windows
      - {<<: *windows, "ws, wr": [[4, 2], [8, 2], [16, 2]], f: [0]}
