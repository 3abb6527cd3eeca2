"""Scoring spellings against the written names, and the tables made from the scores."""
