# What the authors of other spellers report. The report shows these figures, and nothing is computed from them.

# Counts that the study makes too.
compared:
  - preset: pkspell
    corpus: meredith
    variant: noisy
    measure: strict_errors
    published: 256
    source: Foscarin, Audebert and Fournier-S'niehotta (2021)
    note: >-
      We give PKSpell the notes that start together in order of pitch. Its authors keep the order of the file,
      and that can change the count a little.

# Spellers that we cannot run. They are never ranked.
cited:
  - speller: Stoddard, Raphael and Utgoff (2004)
    method: a harmonic analysis, and then a classifier
    figure: 99.69% on a small corpus of their own
  - speller: Honingh (2006, 2009)
    method: compactness in the Euler lattice
    figure: 98.98% on book I of the Well-Tempered Clavier
  - speller: Doualle (2026)
    method: the TypeScript package enharmonic
    figure: 99.87% in two passes and 99.57% in real time, strict, on Meredith's clean corpus
