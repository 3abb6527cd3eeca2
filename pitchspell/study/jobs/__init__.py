"""One module per kind of job. Each has ``run(settings, **files)``, and imports only what it needs."""
