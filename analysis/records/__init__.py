"""What a record is: its rules, how it was observed, and selecting, joining, checking and saving."""
