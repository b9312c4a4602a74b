"""Timings of allsat-wild beside its peers. Run `python -m benchmarks --help`."""
