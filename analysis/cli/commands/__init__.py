"""The work of each command, as the `run` of a module of its name, imported only when asked for."""
