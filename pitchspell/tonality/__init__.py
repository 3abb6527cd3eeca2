"""Key finding: our own `tracker`, and the `rivals` with which the study compares it."""
