"""Bruker OPUS, through brukeropus."""

import re
from typing import BinaryIO

import pandas as pd

from .._options import Options, describe
from .common import Block, calling, choose, import_library, stack

_FORMAT = "Bruker OPUS"
_AXIS_NAMES = {"WN": "Wavenumber (1/cm)", "MI": "Wavelength (µm)"}
# Interferograms, phases, power spectra, traces over time and single-channel references.
_NOT_THE_SAMPLE = re.compile(r"(gc)?ig|ph|pw|tr|[a-z]*rf")


def read_opus(raw: BinaryIO, options: Options) -> pd.DataFrame:
    library = import_library("brukeropus", _FORMAT)
    with calling(_FORMAT):
        file = library.read_opus(raw.name)
        data = {key: getattr(file, key) for key in file.all_data_keys}
        blocks = [
            Block(key, block.x, block.y, _AXIS_NAMES.get(getattr(block, "dxu", ""), ""))
            for key, block in data.items()
        ]
    if options.y_columns is not None or not blocks:
        return stack(choose(blocks, options))
    samples = [block for block in blocks if not _NOT_THE_SAMPLE.match(block.name)]
    results = [block for block in samples if not block.name.startswith("sm")]
    # In a damaged file, the block that was lost may have been the result.
    if not (results or file.unmatched_data_blocks or file.unmatched_data_status_blocks):
        results = samples or blocks
    if len(results) == 1:
        return stack(results)
    meanings = ", ".join(f"{key} is {block.label}" for key, block in data.items())
    raise ValueError(
        f"it has no single result among its blocks {describe(list(data))}, where {meanings}. "
        "Choose with y_column=NAME"
    )
