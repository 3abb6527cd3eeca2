"""Find the notes that have the wrong pitch, such as one whose accidental was forgotten.

`layout` arranges a page, `parallels` finds where its passages recur, `features` describes each note by
`codes`, and `network` weighs the `corrections`.
"""
