"""The edges: other libraries, data files and pictures."""

__all__: list[str] = []
