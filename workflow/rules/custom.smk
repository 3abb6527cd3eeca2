# Your own rules go here. See docs/adding-an-algorithm.md.
