"""What all pictures share: a style in which text stays text, and the formats to save in."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from grrap_cli.errors import InputError
from grrap_cli.files.output import check_writable

_UNDATED = {"svg": {"Date": None, "Creator": None}, "png": {}, "pdf": {"CreationDate": None}}
_MOST_PIXELS = 6_000


@contextmanager
def plain_style() -> Iterator[None]:
    """Build and save a figure within this, so that a name like $x$ is not read as mathematics."""
    style = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.size": 9,
        "font.family": "sans-serif",
        "svg.fonttype": "none",
        "svg.hashsalt": "grrap",
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    with matplotlib.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def picture_format(path: Path) -> str:
    """The format that the name asks for. Refuses a path that could not be written."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _UNDATED:
        raise InputError("a picture's name ends in .svg, .png or .pdf; rename it", str(path))
    check_writable(path)
    return kind


def saved(figure: Figure, kind: str) -> bytes:
    buffer, dpi = io.BytesIO(), min(150, _MOST_PIXELS / max(figure.get_size_inches()))
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return buffer.getvalue()
