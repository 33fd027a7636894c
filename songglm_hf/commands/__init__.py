"""One module a subcommand. Heavy libraries are imported inside `run`, so `--help` is quick."""
