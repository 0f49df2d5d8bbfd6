"""Submitting, retrieving and decoding jobs."""
