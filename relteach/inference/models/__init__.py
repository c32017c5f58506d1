"""Lifetime distributions: one module a family, on the interface in `base`."""
