"""What a frozen application needs beyond the imports that PyInstaller sees."""

from importlib.util import find_spec

from PyInstaller.utils.hooks import collect_data_files

datas = collect_data_files("skbaseline", includes=["**/*.npz"])

# Numba caches a kernel only if its source is there. Otherwise each start would compile again.
module_collection_mode = {"skbaseline": "py"}

# The extras are imported by name. Those that are installed are packed.
_EXTRAS = [
    "brukeropus",
    "matplotlib.pyplot",
    "pyarrow.parquet",
    "pybaselines",
    "python_calamine",
    "pywt",
    "renishawWiRE",
    "spc_io.low_level",
    "spectrochempy_omnic",
    "tqdm",
]
hiddenimports = [name for name in _EXTRAS if find_spec(name.partition(".")[0])]
