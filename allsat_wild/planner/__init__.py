"""Chooses the reductions and engines that answer a query."""
