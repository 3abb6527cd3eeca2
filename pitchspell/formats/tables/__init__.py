"""Readers of users' note tables, in CSV, JSON or Parquet."""
