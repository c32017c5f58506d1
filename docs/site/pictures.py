"""A picture's HTML, marked with how a phone can show it at a size that can be read."""

import html

import numpy as np
from PIL import Image

_WIDEST_THAT_FITS = 700  # pixels. A phone would shrink a wider picture's text past reading.


def on_a_phone(picture: Image.Image) -> str:
    """Whether it "fits", can be stacked in "halves" because nothing crosses them, or "scrolls"."""
    if picture.width <= _WIDEST_THAT_FITS:
        return "fits"
    middle = picture.width // 2
    gutter = picture.crop((middle - 1, 0, middle + 1, picture.height)).convert("L")
    return "halves" if np.asarray(gutter).min() > 245 else "scrolls"


def picture_html(source: str, alt: str, size: tuple[int, int], layout: str) -> str:
    width, height = size
    loading = "eager" if source.startswith("data:") else "lazy"
    return (
        f'<div class="picture {layout}" style="--half: {width // 2} / {height}">'
        f'<img src="{source}" alt="{html.escape(alt)}" loading="{loading}" '
        f'width="{width}" height="{height}"></div>'
    )
