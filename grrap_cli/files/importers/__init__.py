"""Networks in other programs' formats: one reader for each, and the problem file made of them."""
