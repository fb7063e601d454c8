"""Telling spectra from what is saved beside them: deviations, darks and references."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._axes import FEWEST_POINTS

# Columns that differ in these words hold different quantities, not different samples.
_QUANTITY = re.compile(
    r"(?<![a-z])(dark|ref(?:erence)?|raw|processed|corrected|background|baseline|fit|residuals?"
    r"|err(?:or)?|sigma|std(?:ev)?|sd|esd|uncertainty|variance|noise|weights?|step|flag|real"
    r"|imag(?:inary)?|phase|abs(?:orbance)?|transmi[a-z]+|reflect[a-z]+|temp(?:erature)?|pressure"
    r"|relative|normali[sz]ed|smoothed|derivative|bkg|y?calc|envelope)"
    r"(?![a-z]|\W*\d+$)|%[TR]|(?<![a-z])(?:dark|raw)(?![a-z])",
    re.I,
)

# The patterns below are matched to names in lower case, without accents, split into words.
# These words never belong to a sample's name, so they count anywhere in a name.
_DEVIATION = re.compile(
    r"\b(st(an)?d?(ard)? ?(dev|err|abw|afw|avv|afv)\w*|deviations?|uncertaint\w+|ecarts? ?types?"
    r"|coef\w* (of |de |di )?(var|zmien)\w*|var\w* ?[ck]oef\w*|confidence|\w*abweichung\w*"
    r"|\w*unsicherheit|incert\w+|desvi(o|acion|acao)|deviazione|odchyl\w+|standaard ?(afw|dev)\w*"
    r"|\w*hajonta|szoras|sapma\w*|відхилення|отклонени\w*|погрешност\w*)\b"
    r"|[标標][准準]偏?差|偏差|[误誤]差|不确定度|变异系数|変動係数|편차|오차"
)
# These count alone, or with the name of another spectrum: "dark" and "oak dark" beside "oak",
# but not "dark chocolate".
_COMPANION = re.compile(
    r"\b(s ?d|stds?|[er] ?s ?d|[xyi]?err(or)?s?|sigma[iy]?|σ|variances?|varian[zc]a?|noise"
    r"|(mess|standard)?fehler|stabw|streuung|erreurs?|errore?s?|erro|fout|bład|ошибка|ско"
    r"|darks?(ref|current|spectrum|counts?)?|dunkel(spektrum|strom|messung|signal|wert)?"
    r"|obscurite|d obscurite|[oe]scur(o|a|idad)|buio|donker|ciemny|темнов\w+"
    r"|(white|weiss|black)? ?(refs?|referen[czst]\w*|riferimento)|опорн\w+|эталон"
    r"|background|bkgd?|bgd|bckg|(hinter|unter)grund|achtergrond|s?fondo?|fundo|фон)\b"
    r"|±|暗(电流|電流|光谱|背景|噪声)?|参[考比照]|背景|ダーク|リファレンス|バックグラウンド|다크"
)
# These also name dyes, elements and the like, so they count only right after their spectrum.
_ABBREVIATION = re.compile(
    r"\b(c ?v|s ?e ?m?|[es]|d ?[yi]|sig|unc|var|dev|(95 )?ci( 95)?|bg|drk|lamp|i 0|white|noir)\b"
)
_FILLER = re.compile(
    r"[(\[].*?[)\]]|\b(mean|average|avg|median|mittel(wert)?|mw|moyenne|med[ie][ao]|promedio"
    r"|gemiddelde|srednia|среднее|intensi\w+|интенсивность|int|[yi]|signal|spe[ck]tr\w+|espectro"
    r"|counts?|cps|a u|values?|data|scan|frame|current|courant|corriente|of|de|di|lower|upper"
    r"|before|after|start|end|\d+ ?m?s|txt|csv|asc|dat|spc)\b"
    r"|平均[值値]?|均值|强度|強度|光谱|スペクトル|평균"
)
_LONGEST_NAME = 200


def are_different_quantities(titles: Sequence[str]) -> bool:
    kinds = {frozenset(m[0][:3] for m in _QUANTITY.finditer(t.lower())) for t in set(titles)}
    return len(kinds) > 1


def names_deviation(name: str) -> bool:
    return _DEVIATION.search(_spell_plainly(name)) is not None


def names_sample(name: str) -> bool:
    """Tell a name such as "oak" from one such as "Mean intensity"."""
    return bool(_sample_name(_spell_plainly(name)))


def find_companions(names: Sequence[str]) -> list[int]:
    """Return the positions of names for a deviation, dark or reference, unless all are such."""
    plain = {name: _spell_plainly(name) for name in set(names)}
    patterns = _DEVIATION, _COMPANION, _ABBREVIATION
    suspects = {text for text in plain.values() if any(p.search(text) for p in patterns)}
    if not suspects:
        return []
    samples = {_sample_name(text) for text in set(plain.values()) - suspects}
    found, previous = [], None
    for position, text in enumerate(map(plain.__getitem__, names)):
        if text in suspects and _is_companion(text, samples, previous):
            found.append(position)
        else:
            previous = _sample_name(text) if text else None
    return found if len(found) < len(names) else []


def could_be_errors(values: NDArray[np.float64], errors: NDArray[np.float64], small: float) -> bool:
    """Tell whether a series grows as the square root of another, or is a small share of it."""
    is_positive = (values > 0) & (errors > 0)
    if np.any(errors < 0) or np.count_nonzero(is_positive) < FEWEST_POINTS:
        return False
    values, errors = values[is_positive], errors[is_positive]
    is_root = np.std(np.log(errors**2 / values)) < np.std(np.log(values)) / 4
    return bool(np.median(errors / values) < (0.5 if is_root else small))


def _is_companion(text: str, samples: set[str], previous: str | None) -> bool:
    if _DEVIATION.search(text):
        return True
    rest, count = _COMPANION.subn(" ", text)
    owner = _sample_name(rest)
    if count and (not owner or owner.replace(" ", "").isdigit() or owner in samples):
        return True
    rest, count = _ABBREVIATION.subn(" ", text)
    return bool(count) and _sample_name(rest) == previous


def _spell_plainly(name: str) -> str:
    """Turn "Écart-type", "stdDev" and "sd_2" into words with spaces between them."""
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", name[:_LONGEST_NAME])
    if not name.isascii():
        letters = unicodedata.normalize("NFKD", name)
        name = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    name = name.casefold().replace("+/-", "±").replace("+-", "±")
    return re.sub(r"(?:[^\w()\[\]±]|_)+", " ", name).strip()


def _sample_name(text: str) -> str:
    return " ".join(re.findall(r"\w+", _FILLER.sub(" ", text)))
