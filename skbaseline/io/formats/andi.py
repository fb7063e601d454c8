"""ANDI chromatograms in netCDF, through SciPy."""

from typing import BinaryIO

import numpy as np
import pandas as pd
from scipy.io import netcdf_file

from .._options import Options
from .arrays import read_arrays
from .common import as_frame, calling


def read_andi(raw: BinaryIO, options: Options) -> pd.DataFrame:
    """Return a detector's trace, or a mass spectrometer's total ion count, against time."""
    with calling("netCDF"), netcdf_file(raw, mmap=False, maskandscale=True) as file:
        arrays = {
            name: np.ma.filled(np.ma.asarray(variable[...], dtype=np.float64), np.nan)
            for name, variable in file.variables.items()
            if variable.typecode() != "c"
        }
    if options.x_column is None and options.y_columns is None:
        match arrays:
            case {"ordinate_values": values, "raw_data_retention": times}:
                return as_frame(times, values)
            case {"ordinate_values": values, "actual_sampling_interval": step}:
                start = arrays.get("actual_delay_time", 0.0)
                return as_frame(start + step * np.arange(values.size), values)
            case {"total_intensity": values, "scan_acquisition_time": times}:
                return as_frame(times, values)
    return read_arrays(arrays, options)
