"""Everything that compares our figures with those of the papers."""
