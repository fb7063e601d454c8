"""Numbers from ranges of corrected spectra: areas, and the height, place and width of peaks."""
