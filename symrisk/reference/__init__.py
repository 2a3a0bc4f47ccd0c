"""Reference values for other implementations: verification, tables and audits."""

__all__: list[str] = []
