"""PSE's 30 keys: what each name costs in them, how far apart they are, and which is the key of each bar."""

from itertools import product

import numpy as np

from pitchspell.pitch import Ints

# The keys are listed from seven flats to seven sharps, and each major key comes before its relative minor.
SIGNATURE = np.arange(-7, 8).repeat(2)
IS_MINOR = np.tile([False, True], 15)
KEYS = range(len(SIGNATURE))
NO_KEY = len(KEYS)  # as a local key
NAMES = np.arange(-15, 20)  # F𝄫 to B𝄪

# A cost is three counts that are compared in turn. They are the digits of one number in this base.
BASE = 2**20


def _costs() -> tuple[Ints, Ints]:
    """Return what a name always costs, and what more if it is printed, by global key, local key and name."""
    signature, is_minor = SIGNATURE[:, None], IS_MINOR[:, None]
    degree = NAMES - signature
    natural = (degree >= -1) & (degree <= 5)
    scale = np.where(is_minor, natural & (degree != 1) | (degree == 8), natural)
    wide_scale = natural | is_minor & np.isin(degree, (6, 8))
    chromatic_scale = (degree - 3 * is_minor >= -5) & (degree - 3 * is_minor <= 6)

    sharps = (NAMES + 1) // 7
    weight = np.where(abs(sharps) == 2, 2, 1)
    is_white_key = np.isin(NAMES, (-8, -7, 11, 12))  # F♭, C♭, E♯ and B♯
    against_signature = (sharps != 0) & (sharps * signature <= 0)

    outside_wide = np.vstack([~wide_scale, np.zeros(len(NAMES), bool)])  # the last row is for `NO_KEY`
    outside_chromatic = np.vstack([~chromatic_scale, np.ones(len(NAMES), bool)])
    always = BASE**2 * weight * outside_wide + against_signature[:, None]
    printed = ~scale[:, None] * (BASE**2 * weight + is_white_key) + BASE * outside_chromatic
    return always, printed


def _distances() -> Ints:
    """Return the fewest steps between two keys. A step leads to a neighbouring, relative or parallel key."""
    sharper = SIGNATURE[:, None] - SIGNATURE
    major_to_minor = ~IS_MINOR[:, None] & IS_MINOR & np.isin(sharper, (0, 3))
    neighbours = (IS_MINOR[:, None] == IS_MINOR) & (abs(sharper) == 1)
    steps = np.where(neighbours | major_to_minor | major_to_minor.T, 1, len(KEYS))
    np.fill_diagonal(steps, 0)
    for via in KEYS:
        steps = np.minimum(steps, steps[:, via, None] + steps[via])
    return steps


def _ranks(table: Ints) -> Ints:
    """Return for each number how many in its row are less."""
    ranks = np.zeros(table.shape, np.int64)
    for column in table.T:
        ranks += column[:, None] < table
    return ranks


ALWAYS, PRINTED = _costs()
DISTANCE = _distances()
_RANK_BY_DISTANCE = _ranks(DISTANCE)


def total(costs: Ints) -> list[list[int]]:
    """Return the three counts of each column's sum. They are added apart, so that none carries."""
    digits = (costs // BASE**2, costs // BASE % BASE, costs % BASE)
    totals: list[list[int]] = np.transpose([digit.sum(axis=0) for digit in digits]).tolist()
    return totals


def global_candidates(costs: Ints) -> list[int]:
    """Return the keys of least total cost and their enharmonic twins, given each bar's cost in each key."""
    totals = total(costs)
    least = min(totals)
    best = [key for key, cost in enumerate(totals) if cost == least]
    # There are two keys to a signature.
    twins = {key + 2 * sharper for key, sharper in product(best, (-12, 0, 12))}
    return sorted(twins.intersection(KEYS))


def local_keys(costs: Ints, global_key: int) -> Ints:
    """Return a key for each bar, which is cheap there, and near the previous key and the global one."""
    # The keys are reversed, because the last of equals wins.
    by_bar = (3 * _ranks(costs) + 2 * _RANK_BY_DISTANCE[global_key])[:, ::-1]
    by_previous = list(3 * _RANK_BY_DISTANCE[:, ::-1])
    keys = [global_key]
    for ranks in by_bar:
        keys.append(len(KEYS) - 1 - int((ranks + by_previous[keys[-1]]).argmin()))
    return np.array(keys[1:])
