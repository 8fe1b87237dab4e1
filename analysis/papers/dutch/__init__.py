"""The two Dutch papers together, on real wind of their own years and of later ones."""
