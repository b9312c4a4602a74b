"""Oracles for the method "binary-search": each finds one maximum independent set."""

from allsat_wild.oracles._maximum import BlossomOracle, KonigOracle, Oracle, SatOracle

__all__ = ["BlossomOracle", "KonigOracle", "Oracle", "SatOracle"]
