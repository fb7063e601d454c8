"""Did a correction help, and which one? Comparisons by PLS regression and by PCA."""

from ._pca import compare_pca
from ._pls import compare_pls

__all__ = ["compare_pca", "compare_pls"]
