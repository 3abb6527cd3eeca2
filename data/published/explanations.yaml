# Published rows that need a word, by variant and algorithm.
#   variant, algorithm   the run that answers to the row, if it has another name
#   expected, tolerance  for a row that cannot be exact: the total that we must get, under each truth.
#                        It only decides between `explained` and `differs`; no table shows it as computed.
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
  mh:
    expected: {original: 4342, modified: 1373}
    tolerance: 5
    note: &order >-
      Counted as Meredith did, with the notes that Melisma drops. Melisma leaves the order of simultaneous
      events to the C library's sort, and the published run used an unstable one. We fix a simple order, which
      changes some of the notes that it drops.
  mh2p:
    expected: {original: 4351, modified: 1382}
    tolerance: 5
    note: *order
  mhx2:
    expected: {original: 4346, modified: 1384}
    tolerance: 5
    note: *order
  mh2px2:
    expected: {original: 4318, modified: 1356}
    tolerance: 5
    note: *order
  mhx4:
    expected: {original: 8325, modified: 5384}
    tolerance: 0
    note: &approximate >-
      Counted as Meredith did, with the notes that Melisma drops. The published counts for most composers are
      derived from percentages and good to 2 errors only. The total agrees exactly.
  mh2px4:
    expected: {original: 4929, modified: 1985}
    tolerance: 0
    note: *approximate
  mhx6:
    expected: {original: 17178, modified: 14674}
    tolerance: 0
    note: *approximate
  mh2px6:
    expected: {original: 17886, modified: 15382}
    tolerance: 5
    note: >-
      Counted as Meredith did, with the notes that Melisma drops. The published count is higher by 8155, which
      is just what a failure on the movement mozartbhconck45903m would cost. Its 1145 chord changes probably
      overran the original program's room for 1000; ours has no such limit.
  mhd2:
    expected: {original: 10644, modified: 7893}
    tolerance: 5
    note: *order
  mh2pd2:
    expected: {original: 13355, modified: 10610}
    tolerance: 5
    note: *order
  mhd4:
    expected: {original: 30385, modified: 28418}
    tolerance: 5
    note: *order
  mh2pd4:
    expected: {original: 44380, modified: 42417}
    tolerance: 5
    note: *order
  hnmx2:
    expected: {original: 5387, modified: 2425}
    tolerance: 5
    note: >-
      Counted as Meredith did, with the notes that Melisma drops. Published only as percentages, which allow a
      total from 5380 to 5399 under the original truth. Ours lies in that range.
noisy:
  mh:
    expected: {original: 9286, modified: 6444}
    tolerance: 5
    note: *order
  mh2p:
    expected: {original: 7897, modified: 5040}
    tolerance: 5
    note: *order
  mhx2:
    expected: {original: 10702, modified: 7815}
    tolerance: 5
    note: *order
  mh2px2:
    expected: {original: 9419, modified: 6525}
    tolerance: 5
    note: *order
