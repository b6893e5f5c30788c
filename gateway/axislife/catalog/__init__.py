"""The makers' ratings, and users' own, by model name."""

from axislife.catalog.entry import Entry
from axislife.catalog.lookup import Catalog, NotFound

__all__ = ["Catalog", "Entry", "NotFound"]
