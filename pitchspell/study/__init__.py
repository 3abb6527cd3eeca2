"""What the Snakemake workflow calls. Not public API.

`planning` runs inside Snakemake and decides what to do. `jobs` do it, each in a process of its own. The two
halves share only the modules beside them: a job gets its typed `settings` on a `ticket`.
"""
