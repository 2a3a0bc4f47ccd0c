"""Section 2 of the paper: maximal monotone relations and convex functions on the line. No probability is here."""
