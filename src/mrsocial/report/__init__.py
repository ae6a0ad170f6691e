"""Self-contained pages: one about a graph, and one about a night's stored results."""

from mrsocial.report.digests import digest
from mrsocial.report.night import TREND_NIGHTS, Night, Result, nightly_page

__all__ = ["TREND_NIGHTS", "Night", "Result", "digest", "nightly_page"]
