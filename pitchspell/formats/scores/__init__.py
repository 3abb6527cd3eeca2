"""Readers of notated music. `score` holds the rules that they share."""
