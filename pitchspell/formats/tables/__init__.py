"""Readers of users' note tables, in CSV or Parquet."""
