"""What runs inside a job. Each kind has a module with ``run(settings, **files)``.

The files are the rule's named inputs and outputs, each a path or a list of paths. An empty list is
not passed.
"""
