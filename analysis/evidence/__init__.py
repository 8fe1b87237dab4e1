"""What the papers print and conclude, set beside what is computed."""
