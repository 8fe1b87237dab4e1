"""Sarkar, Singh and Mitra's split into a Weibull body and a Gumbel tail."""
