"""The checks that tie `dyadic_search` to `dyadic_spec`."""

__all__: list[str] = []
