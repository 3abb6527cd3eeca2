# Published rows that need a word, by variant and algorithm.
#   variant, algorithm   the run that answers to the row, if it has another name
#   expected, tolerance  for a row that cannot be exact: the total that we must get, under each truth.
#                        It only decides between `explained` and `differs`; no table shows it as computed.
#   printed              for a row published only as percentages: the total's accuracy, under each truth
clean:
  ps1303-10-42: &tatum
    variant: tatum
    note: Run on Meredith's edition in tatums, as the published run was.
  ps13s103-10-42: *tatum
  ps1303-2005-33-23: *tatum
  tpr1a: *tatum
  tpr1c: *tatum
  civ:
    algorithm: civ-estimated
    expected: {original: 363}
    tolerance: 0
    note: >-
      The paper gives neither its parameters nor its bar lines, so this is not a reproduction. The count is that
      of civ-estimated, whose parameters were fitted on the paper's training subset; any agreement in a single
      count is chance.
  mh: &counted
    note: Counted as Meredith did, with the notes that Melisma drops.
  mh2p: *counted
  mhx2: *counted
  mh2px2: *counted
  mhx4:
    expected: {original: 8325, modified: 5384}
    tolerance: 0
    note: &approximate >-
      Meredith's working records give the total and Haydn's count, and both agree. For the other composers they
      give percentages, from which the reference counts are derived to within 2 errors.
  mh2px4:
    expected: {original: 4929, modified: 1985}
    tolerance: 0
    note: *approximate
  mhx6:
    expected: {original: 17178, modified: 14674}
    tolerance: 0
    note: *approximate
  mhd2:
    expected: {original: 10729, modified: 7975}
    tolerance: 0
    note: *approximate
  mh2pd2:
    expected: {original: 14149, modified: 11407}
    tolerance: 0
    note: *approximate
  mh2px6:
    expected: {original: 17886, modified: 15382}
    tolerance: 0
    note: >-
      The whole gap is in Mozart, and is just what a failure on the movement mozartbhconck45903m would cost. Its
      1145 chord changes probably overran the original program's room for 1000, which the program never checks.
      That is unconfirmed, since 1103 did no harm in mh2px4. Ours has no such limit. The other composers' reference
      counts are derived from percentages, and differ from ours by 1 at most.
  mhd4:
    expected: {original: 33833, modified: 31870}
    tolerance: 1
    note: >-
      One error short, in Vivaldi. Two analyses of the movement vivaldleceneop3032m tie to within 1e-9, and the
      other one gives the published count, so rounding is the likely cause.
  mh2pd4:
    expected: {original: 49820, modified: 47859}
    tolerance: 1
    note: >-
      One error short, in Corelli. A change in the last bit of harmony's fading factors can add an error in the
      movement corellchrytrioop1n0403m, so rounding is the likely cause.
  hnmx2:
    expected: {original: 5393, modified: 2431}
    tolerance: 0
    printed: {original: "97.25", modified: "98.76"}
    note: >-
      Published only as percentages, from which the reference counts are derived. Both totals round to the
      printed figures. Beethoven, Handel, Vivaldi and the modified Haydn come out 0.01 points too accurate, and
      we do not know why.
noisy:
  mh: *counted
  mh2p: *counted
  mhx2: *counted
  mh2px2: *counted
