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
noisy: {}
