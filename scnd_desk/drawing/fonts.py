"""The system's fonts for Pillow, which has no fallback of its own for a character that a font lacks."""

from __future__ import annotations

import sys
import unicodedata
from contextlib import suppress
from itertools import groupby

from PIL import ImageFont

Font = ImageFont.FreeTypeFont | ImageFont.ImageFont

# The text's own face comes first, then faces for the scripts that it lacks. Pillow finds each by its file name.
_FACES = {
    "win32": "segoeui.ttf arial.ttf msyh.ttc YuGothR.ttc msgothic.ttc malgun.ttf Nirmala.ttc Nirmala.ttf LeelawUI.ttf "
    "ebrima.ttf seguisym.ttf",
    "darwin": "Arial.ttf Helvetica.ttc Arial_Unicode.ttf Hiragino_Sans_GB.ttc AppleSDGothicNeo.ttc Thonburi.ttc",
    "linux": "NotoSans-Regular.ttf LiberationSans-Regular.ttf DejaVuSans.ttf NotoSansCJK-Regular.ttc "
    "DroidSansFallbackFull.ttf wqy-microhei.ttc NotoSansDevanagari-Regular.ttf NotoSansThai-Regular.ttf FreeSans.ttf",
}
_BOLD = {
    "segoeui.ttf": "segoeuib.ttf",
    "arial.ttf": "arialbd.ttf",
    "Arial.ttf": "Arial_Bold.ttf",
    "NotoSans-Regular.ttf": "NotoSans-Bold.ttf",
    "LiberationSans-Regular.ttf": "LiberationSans-Bold.ttf",
    "DejaVuSans.ttf": "DejaVuSans-Bold.ttf",
}
_IN_NO_FONT = "\U0010fffe"


class FontChain:
    """One size and weight. Each character is set in the first face that has it; later faces load only when needed."""

    def __init__(self, size: float, *, bold: bool) -> None:
        names = _FACES.get(sys.platform, _FACES["linux"]).split()
        self._unopened = [(_BOLD.get(name, name) if bold else name).replace("_", " ") for name in names]
        self._size = size
        self._faces: list[Font] = []
        self._chosen: dict[str, Font] = {}
        if not self._open_next():
            self._faces.append(ImageFont.load_default(size))

    def runs(self, text: str) -> list[tuple[str, Font]]:
        """Split text into stretches that one face can set."""
        composed = unicodedata.normalize("NFC", text)
        return [("".join(run), face) for face, run in groupby(composed, self._face_for)]

    def _face_for(self, character: str) -> Font:
        if character.isascii():
            return self._faces[0]
        if character not in self._chosen:
            face = next((face for face in self._faces if has_glyph(face, character)), None)
            while face is None and self._open_next():
                face = self._faces[-1] if has_glyph(self._faces[-1], character) else None
            self._chosen[character] = face or self._faces[0]
        return self._chosen[character]

    def _open_next(self) -> bool:
        while self._unopened:
            with suppress(OSError):
                self._faces.append(ImageFont.truetype(self._unopened.pop(0), self._size))
                return True
        return False


def has_glyph(face: Font, character: str) -> bool:
    """A face draws the same box for every character that it lacks."""
    return bytes(face.getmask(character)) != bytes(face.getmask(_IN_NO_FONT))
