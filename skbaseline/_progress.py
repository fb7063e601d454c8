from ._core.progress import progress as progress
