"""Dyadic Search: minimise a convex function of one variable from interval evaluations."""

from dyadic_search._search import DyadicSearch

__all__ = ["DyadicSearch"]
