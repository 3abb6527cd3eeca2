# What the workflow runs. README.md in this folder explains the keys.

# Folders of offline copies of the corpora, tried before the network. PITCHSPELL_MIRROR overrides the list.
mirrors:
  - ../shared/mirror

# The algorithms that also run on further corpora, noise seeds and tempi, and that are compared in pairs.
headline:
  - ps13s1-10-42
  - ccop01
  - camopt
  - lh1v
  - tpr1a
  - mh
  - civ
  - civ-estimated
  - learned
  - learned-live
  - pkspell
  - pse
  - fixed-lof-m2

# The corpora of the default target, besides the study's own. `snakemake extended` takes them all.
further_corpora:
  - musedata-corelli
  - mozart-piano-sonatas
  - beethoven-piano-sonatas
  - chopin-mazurkas
  - dcml-debussy-preludes
  - joplin
  - asap-performances
further_variants: [clean, noisy-1]

# Run on the study's corpus alone. A tempo of 2 is twice as fast.
noise_seeds: [1, 2, 3, 4, 5]
tempi: [0.25, 0.5, 2, 4]

# For the bootstrap intervals and the paired tests.
resampling: {draws: 10000, seed: 1}

# For the cross-validation of an entry that has `train`.
folds: 5
