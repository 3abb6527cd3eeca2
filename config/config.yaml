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

# The harmonic analyses from which `snakemake train_keys` learns local keys. They are fetched as a corpus is.
song_analyses:
  repository: https://github.com/MarkGotham/When-in-Rome
  commit: 59dd9c88338dc086ff076c61c800d69f8d56c044
  digest: 8513f79c86c5a7304385ec12bd2b1e9ef8b5955d0bcb689ae2499e7ee959bea6
  mirror_folder: when-in-rome
  paths: ["Corpus/OpenScore-LiederCorpus/**/analysis.txt"]
  licence: CC BY-SA 4.0
  credit: When in Rome, by Mark Gotham and the analysts named in each file
