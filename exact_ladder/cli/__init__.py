"""The command line: arguments in, one call of the API, one exporter out.

Read `main`, which runs a command and reports what stops it; then `arguments`, the options and their
help; then `commands/`, one function for each. `formats` chooses what is written, `output` writes
it whole or not at all, and `status` shows progress.

A new command is a function in `commands/`, a row in `arguments._COMMANDS`, and an entry in
`api.options.COMMANDS`.
"""
