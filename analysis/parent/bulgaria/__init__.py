"""The Bulgarian relation between a day's mean wind and its highest gust."""
