"""The library's entry points, which check a caller's notes and name them."""
