"""XML, HTML and JSON, whose tags and brackets the rules for tables would take for labels."""

import re
from typing import BinaryIO

import pandas as pd

from .._options import Options
from ..text.dialect import NoTableError
from ..text.lines import BYTE_ORDER_MARK, open_text, read_blocks
from ..text.read import read_text

# A title such as "<301 K>" or "[Header]" is neither.
_XML = re.compile(r"<[?!]|<([A-Za-z_][\w.:-]*+)(?:\s++[\w.:-]++\s*=|>\s*<[A-Za-z!]|>.*</\1>)", re.S)
_JSON = re.compile(r'[\[\s]*+\{\s*+"[^"\n]*+"\s*:|\[[\[\s]*+(?:[-\d][-+.\deE]*+|"[^"\n]*+")\s*,')
_NUMBER = r"[-+]?+\.?+\d[-+.\deE]*+"
_NUMBERS_AT_MARKUP = re.compile(
    rf'(?:[>\[]|=")[ \t]*+{_NUMBER}[ \t,;]++[-+.]*+\d|\d[ \t,;]++{_NUMBER}[ \t,;]*+[<\]]'
)


def name_markup(start: str) -> str | None:
    """Return the name of the language that a text is written in, if it is one of these."""
    start = start.lstrip(f"{BYTE_ORDER_MARK} \t\r\n")
    if _XML.match(start):
        return "HTML" if re.search("<html|<table", start, re.I) and "<?" not in start else "XML"
    return "JSON" if _JSON.match(start) else None


def is_xrdml(start: str) -> bool:
    return re.search(r"(<|:|DOCTYPE\s+)xrdMeasurements?[\s>\[]", start) is not None


def read_markup(language: str, raw: BinaryIO, options: Options) -> pd.DataFrame:
    """Read a plain table that stands between the markup, on lines of its own."""
    refusal = f"it is {language}, in no format that is read. Export it as a text table or CSV"
    with open_text(raw, options.encoding) as stream:
        try:
            spectra = read_text(stream, options)
        except NoTableError:
            raise NoTableError(refusal) from None
        except ValueError as error:
            # Hide the error's advice: following it would drop numbers along with the markup.
            raise (error if isinstance(error, UnicodeError) else ValueError(refusal)) from None
        if any(map(_NUMBERS_AT_MARKUP.search, read_blocks(stream, *options.lines))):
            raise ValueError(refusal)
    return spectra
