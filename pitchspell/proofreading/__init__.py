"""Find the slips in written names. ``docs/proofreading.md`` describes the method."""

MIN_CONFIDENCE = 0.65  # below which a note is not reported, unless the user asks
