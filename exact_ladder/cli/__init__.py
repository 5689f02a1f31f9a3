"""The command: arguments in, one call, one exporter out."""
