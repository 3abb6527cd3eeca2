"""The training of CIV: with names, as for ``civ-estimated``, and without, as in section 4 of its paper."""
