"""Results as a reader wants them: examples chosen by name, words as headings, and tables."""
