"""Simulated wind. Every record from here is marked as such, and reproduces no paper."""
