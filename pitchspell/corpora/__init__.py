"""Corpora: fetching them, converting them to note tables, and making variants."""
