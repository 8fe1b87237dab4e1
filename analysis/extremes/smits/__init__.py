"""Smits's repairs of Rijkoort's model, and his alternatives to it."""
