"""Notation3."""
