"""The command `allsat-wild`. Its flags are the interface; docs/command-line.md describes them."""

from allsat_wild.cli._main import main

__all__ = ["main"]
