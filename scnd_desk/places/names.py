"""The form in which place names are compared."""

import re
import unicodedata

# Letters that Unicode does not take apart, and marks that do not end a word.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h", "&": " and "}
    | dict.fromkeys("'’‘`ʻʼ", "")
)
_SHORT = {"saint": "st", "sankt": "st", "sint": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}


def name_key(name: str) -> str:
    """Drop case, accents and punctuation, so that `St. Étienne` meets `Saint-Etienne`, and `U.S.A.` meets `USA`."""
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_PLAIN)
    words = re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f]|(?<=\b\w)\.(?=\w\b)", "", letters))
    return " ".join(_SHORT.get(word, word) for word in words)
