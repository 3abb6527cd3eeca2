"""Find the notes that have the right pitch and the wrong name, such as G♭ for F♯.

`rivals` asks the network of `learned` for each note's other name, `features` compares the two names, and
`network` chooses between them.
"""
