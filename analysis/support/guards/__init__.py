"""The kinds of data that the public functions take, and the one check of their arguments."""
