"""The bound from Jensen's inequality on the diagram's failure routes, and its tree."""
