"""Two papers checked statement by statement, and worked derivations. Run them with `python -m derivations`."""
