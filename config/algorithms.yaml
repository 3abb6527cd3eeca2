# Each entry becomes a rule of the same name. README.md in this folder explains the keys.
algorithms:
  # Baselines, which the papers score with no shift. In a name, m is a minus sign.
  random-flat-sharp: {mean_of: [black-notes-sharp, black-notes-flat]}
  fixed-lof-m6: {preset: fixed-lof, lowest: -6, counting: strict}
  fixed-lof-m5: {preset: fixed-lof, lowest: -5, counting: strict}
  fixed-lof-m4: {preset: fixed-lof, lowest: -4, counting: strict}
  fixed-lof-m3: {preset: fixed-lof, lowest: -3, counting: strict}
  fixed-lof-m2: {preset: fixed-lof, lowest: -2, counting: strict}
  fixed-lof-m1: {preset: fixed-lof, lowest: -1, counting: strict}
  fixed-lof-0: {preset: fixed-lof, lowest: 0, counting: strict}
  fixed-lof-1: {preset: fixed-lof, lowest: 1, counting: strict}
  black-notes-sharp: {counting: strict}
  black-notes-flat: {counting: strict}

  # Our own spellers.
  learned: {seconds: 10}
  learned-live: {seconds: 10}

  # Meredith's ps13, named by its context sizes.
  ps13s1-10-42: {preset: ps13s1, k_pre: 10, k_post: 42}
  ps13s1-33-25: {preset: ps13s1, k_pre: 33, k_post: 25}
  ps13s1-8-42: {preset: ps13s1, k_pre: 8, k_post: 42}
  ps13s1-33-23: {preset: ps13s1, k_pre: 33, k_post: 23}
  ps13s1-10-40: {preset: ps13s1, k_pre: 10, k_post: 40}
  ps13s1-6-32: {preset: ps13s1, k_pre: 6, k_post: 32}
  ps13s1-5-33: {preset: ps13s1, k_pre: 5, k_post: 33}
  ps13s1-4-32: {preset: ps13s1, k_pre: 4, k_post: 32}
  ps13s1-7-23: {preset: ps13s1, k_pre: 7, k_post: 23}
  ps13s1-4-34: {preset: ps13s1, k_pre: 4, k_post: 34}
  ps13s1-8-18: {preset: ps13s1, k_pre: 8, k_post: 18}
  ps13s1-7-19: {preset: ps13s1, k_pre: 7, k_post: 19}
  ps13s1-3-33: {preset: ps13s1, k_pre: 3, k_post: 33}
  ps13s1-3-35: {preset: ps13s1, k_pre: 3, k_post: 35}
  ps13s1-3-23: {preset: ps13s1, k_pre: 3, k_post: 23}
  ps13s1-3-22: {preset: ps13s1, k_pre: 3, k_post: 22}
  ps13s1-3-20: {preset: ps13s1, k_pre: 3, k_post: 20}
  ps13s1-40-1: {preset: ps13s1, k_pre: 40, k_post: 1}
  ps13-10-42: {preset: ps13, k_pre: 10, k_post: 42}
  ps13-33-25: {preset: ps13, k_pre: 33, k_post: 25}
  ps13-8-42: {preset: ps13, k_pre: 8, k_post: 42}
  ps13-33-23: {preset: ps13, k_pre: 33, k_post: 23}
  ps13-10-40: {preset: ps13, k_pre: 10, k_post: 40}
  ps13-6-32: {preset: ps13, k_pre: 6, k_post: 32}
  ps13-5-33: {preset: ps13, k_pre: 5, k_post: 33}
  ps13-4-32: {preset: ps13, k_pre: 4, k_post: 32}
  ps13-7-23: {preset: ps13, k_pre: 7, k_post: 23}
  ps13-4-34: {preset: ps13, k_pre: 4, k_post: 34}
  ps13-8-18: {preset: ps13, k_pre: 8, k_post: 18}
  ps13-7-19: {preset: ps13, k_pre: 7, k_post: 19}
  ps13-3-33: {preset: ps13, k_pre: 3, k_post: 33}
  ps13-3-35: {preset: ps13, k_pre: 3, k_post: 35}
  ps13-3-23: {preset: ps13, k_pre: 3, k_post: 23}
  ps13-3-22: {preset: ps13, k_pre: 3, k_post: 22}
  ps13-3-20: {preset: ps13, k_pre: 3, k_post: 20}
  ps13b-10-42: {preset: ps13b, k_pre: 10, k_post: 42}
  ps13-2005-33-23: {preset: ps13-2005, k_pre: 33, k_post: 23}

  # The fifths correction depends on the unit of time, and was published in tatums.
  ps1303-10-42: {preset: ps1303, k_pre: 10, k_post: 42, variants: [clean, noisy, tatum]}
  ps13s103-10-42: {preset: ps13s103, k_pre: 10, k_post: 42, variants: [clean, noisy, tatum]}
  ps1303-2005-33-23: {preset: ps1303-2005, k_pre: 33, k_post: 23, variants: [clean, noisy, tatum]}

  # Chew and Chen's algorithm, as Meredith optimised it.
  ccop01: {}
  ccop02: {}
  ccop03: {}
  ccop04: {}
  ccop05: {}
  ccop06: {}
  ccop07: {}
  ccop08: {}
  ccop09: {}
  ccop10: {}
  ccop11: {}
  ccop12: {}

  # Chew and Chen's own versions.
  chew-chen-cumulative: {variants: [clean]}
  chew-chen-sliding: {variants: [clean]}
  chew-chen-two-phase: {variants: [clean]}
  chew-chen-bootstrap: {variants: [clean]}
  # With chunks of one beat. It runs on the corpora that have beats, and Meredith's has none.
  chew-chen-beats: {variants: [clean]}

  # Cambouropoulos.
  camopt: {}
  cam01a: {}
  cam01b: {}
  cam01c: {}
  cam01d: {}
  cam01e: {}
  cam03a: {}
  cam03b: {}
  cam03c: {}
  cam03d: {}
  cam03e: {}
  cam03f: {}
  cam03g: {}
  cam03h: {}
  cam03i: {}
  cam03j: {}
  cam03k: {}
  cam03l: {}
  cam03m: {}
  cam03n: {}
  cam03o: {}
  cam03p: {}
  cam03r: {}
  cam03s: {}
  cam03t: {}
  cam03u: {}
  cam9698a: {}
  cam9698b: {}

  # Longuet-Higgins; with v, the voices are laid end to end.
  lh1: {}
  lh2: {}
  lh3: {}
  lh4: {}
  lh5: {}
  lh6: {}
  lh1v: {}
  lh2v: {}
  lh3v: {}
  lh4v: {}
  lh5v: {}
  lh6v: {}

  # Temperley's first preference rule, published in tatums.
  tpr1a: {variants: [clean, noisy, tatum]}
  tpr1b: {variants: [clean, noisy, tatum]}
  tpr1c: {variants: [clean, noisy, tatum]}
  tpr1d: {variants: [clean, noisy, tatum]}
  tpr1a-m: {variants: [clean, noisy, tatum]}
  tpr1c-m: {variants: [clean, noisy, tatum]}

  # Teodoru and Raphael's conditionally independent voices.
  civ: {}
  civ-estimated: {}
  # With real bar lines, on the corpora that have them.
  civ-bars: {}

  # Temperley and Sleator's Melisma; x2 is half the speed, d2 twice. Noise only where it was published.
  mh: {counting: melisma, seconds: 4}
  mh2p: {counting: melisma, seconds: 7}
  mhx2: {counting: melisma, seconds: 5}
  mh2px2: {counting: melisma, seconds: 8}
  mhx4: {counting: melisma, seconds: 4, variants: [clean]}
  mh2px4: {counting: melisma, seconds: 5, variants: [clean]}
  mhx6: {counting: melisma, seconds: 4, variants: [clean]}
  mh2px6: {counting: melisma, seconds: 7, variants: [clean]}
  mhd2: {counting: melisma, seconds: 3, variants: [clean]}
  mh2pd2: {counting: melisma, seconds: 4, variants: [clean]}
  mhd4: {counting: melisma, seconds: 3, variants: [clean]}
  mh2pd4: {counting: melisma, seconds: 3, variants: [clean]}
  hnmx2: {counting: melisma, seconds: 3, variants: [clean]}

  # The spellers since 2007.
  pkspell:
    seconds: 6
    downloads:
      weights:
        repository: https://github.com/fosfrancesco/pkspell
        commit: 477e6687a7114f1991492e73f5c66edcb6241899
        digest: 4c83a66465d535a70912bf90aed75cf90a538f56fa49185a4eb9f0949e41468c
        path: models/pkspell_statedict.pt
        licence: MIT
        credit: The weights of PKSpell, by Francesco Foscarin, Nicolas Audebert and Raphaël Fournier-S'niehotta
  pse: {seconds: 6}

  # The programs that people use today. `snakemake extended` runs them, if they are installed.
  partitura:
    function: "pitchspell.peers.partitura:spell"
    requires: "pitchspell.peers.partitura:version"
    extended: true
    seconds: 15
    label: its own version of ps13
    citation: Cancino-Chacón and others (2022), Partitura, a Python package for symbolic music processing
  musescore:
    function: "pitchspell.peers.musescore:spell"
    requires: "pitchspell.peers.musescore:version"
    extended: true
    corpora: [meredith, music21, chopin-mazurkas, joplin, asap-performances, dcml-debussy-preludes]
    seconds: 200
    label: its import of MIDI files
    citation: MuseScore, the notation program
