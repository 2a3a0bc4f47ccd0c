"""Section 3 of the paper: a distribution as a monotone curve, its constructors and its calculus."""
