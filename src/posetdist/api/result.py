"""Pickles from release 0.1.0 look for `Record` here."""

from posetdist.api.results.base import Record

__all__ = ["Record"]
