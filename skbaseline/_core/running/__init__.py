"""Apply a fitted method to rows: hooks, chunks, Dask, progress and warnings."""
