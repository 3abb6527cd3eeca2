# The rows of the papers' tables, as patterns over the algorithms' names. The figures in them are computed.
ps13-table-01:
  title: The 15 best context sizes for PS13 on the sample (Meredith 2006, Table 1)
  variant: sample
  algorithms: ["*"]
  best: 15
ps13-table-02:
  title: PS13 with 17 context sizes, errors (Meredith 2006, Table 2)
  measures: [errors]
  algorithms: &ps13 ["ps13-?-??", "ps13-??-??"]
ps13-table-03:
  title: PS13 with 17 context sizes, accuracy (Meredith 2006, Table 3)
  measures: [accuracy]
  algorithms: *ps13
ps13-table-04:
  title: Breaking ties by time (Meredith 2006, Table 4)
  algorithms: [ps13-10-42, ps13b-10-42]
ps13-table-05:
  title: The fifths correction (Meredith 2006, Table 5)
  algorithms: [ps13-10-42, ps1303-10-42]
ps13-table-06:
  title: With and without the second stage (Meredith 2006, Table 6)
  algorithms: [ps13-10-42, ps1303-10-42, ps13s1-10-42, ps13s103-10-42]
ps13-table-07:
  title: PS13s1 with 17 context sizes, errors (Meredith 2006, Table 7)
  measures: [errors]
  algorithms: &ps13s1 ["ps13s1-?-??", "ps13s1-??-??"]
ps13-table-08:
  title: PS13s1 with 17 context sizes, accuracy (Meredith 2006, Table 8)
  measures: [accuracy]
  algorithms: *ps13s1
ps13-table-09:
  title: Baselines (Meredith 2006, Table 9)
  algorithms: ["fixed-lof-*", "black-notes-*", random-flat-sharp]
ps13-table-10:
  title: The comparison on the clean corpus (Meredith 2006, Table 10)
  algorithms: [ps13s1-10-42, ps13s1-33-25, ps13s1-40-1, ps1303-10-42, ps13-10-42, mh, mh2p, mhx2, mh2px2, mhd4,
    mh2pd4, ccop01, ccop07, camopt, cam01a, tpr1a, tpr1c, lh1, lh1v, fixed-lof-m2, fixed-lof-1, fixed-lof-m6,
    "black-notes-*", random-flat-sharp]
ps13-table-11:
  title: The comparison on the noisy corpus (Meredith 2006, Table 11)
  variant: noisy
  algorithms: [ps13s1-10-42, ps13s1-33-25, ps13s1-40-1, ps1303-10-42, ps13-10-42, mh, mh2p, mhx2, mh2px2,
    ccop01, ccop07, camopt, cam01a, tpr1a, tpr1c, lh1, lh1v, fixed-lof-m2, fixed-lof-1, fixed-lof-m6,
    "black-notes-*", random-flat-sharp]
chew-chen-table-01:
  title: Chew and Chen's own versions (Meredith 2007, Table 1), with chunks of 500 ms
  algorithms: ["chew-chen-*"]
chew-chen-table-05:
  title: The twelve best versions of Chew and Chen's algorithm, accuracy (Meredith 2007, Table 5)
  measures: [accuracy]
  algorithms: ["ccop??"]
chew-chen-table-06:
  title: The twelve best versions of Chew and Chen's algorithm, errors (Meredith 2007, Table 6)
  measures: [errors]
  algorithms: ["ccop??"]
comparison-table-02:
  title: The earlier comparison (Meredith and Wiggins 2005, Table 2)
  measures: [accuracy]
  algorithms: [ps1303-2005-33-23, ps13-2005-33-23, mh2px2, mhx2, hnmx2, ccop01, ccop07, camopt, cam01a, tpr1a,
    lh1v, lh1]
civ-table-01:
  title: Conditionally independent voices (Teodoru and Raphael 2007, Table 1)
  algorithms: [civ, civ-estimated]
  note: &civ >-
    Of our two sets of weights for CIV, civ was picked with its result on Meredith's corpus known, and
    civ-estimated was not.
all-clean:
  title: Every configured algorithm on the clean corpus, counted as in the papers
  algorithms: ["*"]
  note: *civ
all-noisy:
  title: Every configured algorithm on the noisy corpus, counted as in the papers
  variant: noisy
  algorithms: ["*"]
  note: *civ
