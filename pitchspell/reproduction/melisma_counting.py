"""Count Melisma's errors as Meredith (2006) did, which is harsher than `scoring`.

Melisma drops notes that are too short or repeat too fast, and now and then gives up on a movement. Meredith
matched its output to the input notes, and counted those left over as errors. His comparison also put them
first in their chord, so that the notes they displaced count as errors too.
"""

from collections.abc import Mapping

import numpy as np
import polars as pl

from pitchspell.algorithms.base import Columns, kernel
from pitchspell.evaluation.measures import ERRORS, note_shifts
from pitchspell.evaluation.scoring import modify_truth
from pitchspell.pitch import Ints

_UNSPELT = 10_000  # wrong under every shift
_PITCH, _ONSET, _DURATION = range(3)  # the columns of the arrays that are matched


def count(notes: pl.DataFrame, spelling: Columns, modified_truth: Mapping[str, int]) -> pl.DataFrame:
    """Return each movement's ``counted_errors``, ``counted_modified_errors`` and number of ``unspelt`` notes.

    `spelling` is what a Melisma preset returned for `notes`. `modified_truth` is as for `modify_truth`.
    """
    if notes.is_empty():
        counts = dict.fromkeys(("counted_errors", "counted_modified_errors", "unspelt"), pl.Int64)
        return pl.DataFrame(schema={"movement": pl.String, **counts})
    table = (
        notes.select("movement", "midi", "fifths", modified=modify_truth(notes, modified_truth))
        .with_columns(**{name: values for name, values in spelling.items() if name != "fifths"})
        .with_row_index("number")
        .with_columns(pl.col("number").min().over("movement").cast(pl.Int64))
    )
    truth = _match(table).sort("number", "scaled_onset", "midi", maintain_order=True)
    output = truth.sort("number", "scaled_onset", pl.col("spelt") != _UNSPELT, maintain_order=True)

    def wrong(column: str) -> pl.Series:
        """Return whether each note counts as an error against the names in `column`."""
        written = truth.select("movement", onset="scaled_onset", fifths=column)
        shift = note_shifts(written, truth["spelt"].to_numpy(), ERRORS)
        differs = (output["spelt"] + shift != truth[column]) | (output["midi"] != truth["midi"])
        return differs & truth[column].is_not_null()

    return (
        truth.select(
            "movement",
            counted_errors=wrong("fifths"),
            counted_modified_errors=wrong("modified"),
            unspelt=pl.col("spelt") == _UNSPELT,
        )
        .group_by("movement", maintain_order=True)
        .agg(pl.all().sum().cast(pl.Int64))
    )


def _match(table: pl.DataFrame) -> pl.DataFrame:
    """Return the table with ``spelt``: the name of the reported note that is matched with each input note."""
    table = table.with_columns(pitch=(pl.col("number") * 128 + pl.col("midi")).rank("dense").cast(pl.Int64))
    table = table.sort("pitch", "scaled_onset", "scaled_duration", maintain_order=True)
    reported = (
        table.filter("reported")
        .with_columns(pl.col("reported_onset") - pl.col("reported_onset").min().over("number"))
        .sort("pitch", "reported_onset", descending=True)
    )
    inputs = np.array(table.select("pitch", "scaled_onset", "scaled_duration").to_numpy(), order="C")
    outputs = np.array(reported.select("pitch", "reported_onset", "reported_duration").to_numpy(), order="C")
    places = np.searchsorted(*((rows[:, _PITCH] << 32) + rows[:, _ONSET] for rows in (inputs, outputs)))
    spelt = np.full(len(table), _UNSPELT)
    spelt[_claim(inputs, outputs, places)] = reported["reported_fifths"].to_numpy()
    return table.with_columns(spelt=spelt)


@kernel
def _claim(inputs: Ints, outputs: Ints, places: Ints) -> Ints:
    """Return the row of `inputs` that is matched with each row of `outputs`.

    Each output in turn takes the free input of its pitch that is nearest in onset, then in duration, then the
    latest. Rows are (pitch, onset, duration). `places` says where each output would sort among the inputs.
    """
    taken = np.zeros(len(inputs), np.bool_)
    claims = np.empty(len(outputs), np.int64)
    for i in range(len(outputs)):
        best = (2**62, 0, 0)
        for step in (-1, 1):
            row = places[i] + min(step, 0)
            while 0 <= row < len(inputs) and inputs[row, _PITCH] == outputs[i, _PITCH]:
                distance = abs(inputs[row, _ONSET] - outputs[i, _ONSET])
                if distance > best[0]:
                    break
                rank = (distance, abs(inputs[row, _DURATION] - outputs[i, _DURATION]), -row)
                if not taken[row] and rank < best:
                    best = rank
                row += step
        claims[i] = -best[2]
        taken[claims[i]] = True
    return claims
