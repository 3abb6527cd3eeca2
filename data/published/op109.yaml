# Chew and Chen's results on the first movement of Beethoven's op. 109, as Meredith (2007) quotes them.
file: kern/sonata30-1.krn  # our edition, in the corpus beethoven-piano-sonatas
notes: 1516
errors:
  - {ws: 4, wr: 3, f: 0.8, errors: 27}
  - {ws: 4, wr: 3, f: 0.7, errors: 27}
  - {ws: 8, wr: 6, f: 0.9, errors: 27}
  - {ws: 4, wr: 2, f: 0.6, errors: 28}
  - {ws: 8, wr: 6, f: 0.8, errors: 30}
  - {ws: 16, wr: 6, f: 0.8, errors: 30}
