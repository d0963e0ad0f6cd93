"""Matching GPS fixes to the turn graph with a hidden Markov model."""
