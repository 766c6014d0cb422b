"""Draws a schedule beside a packing, for a notebook."""

import html
from collections.abc import Iterator, Sequence
from typing import TypeAlias

Stack: TypeAlias = Sequence[tuple[int, int]]

WIDTH, HEIGHT, GAP, CAPTION = 320, 220, 30, 20
MOST_COLUMNS = 160
# Jobs thinner than this, in pixels, are drawn together as a grey band.
THINNEST = 1.5


def figure(caption: str, panels: dict[str, Sequence[Stack]]) -> str:
    """One panel for each title, all to one scale."""
    tallest = max(_load(stack) for stacks in panels.values() for stack in stacks)
    largest = max(size for stacks in panels.values() for stack in stacks for size, _ in stack)
    parts = []
    for index, (title, stacks) in enumerate(panels.items()):
        shapes = "".join(_panel(stacks, HEIGHT / tallest, largest))
        parts.append(
            f'<g transform="translate({index * (WIDTH + GAP)})">{shapes}'
            f'<text y="{HEIGHT + CAPTION - 4}" fill="currentColor" font-size="13">'
            f"{html.escape(title)}</text></g>"
        )
    width, height = len(panels) * (WIDTH + GAP), HEIGHT + CAPTION
    return (
        f'<div><svg role="img" aria-label="{html.escape(" beside ".join(panels))}" '
        f'viewBox="0 0 {width} {height}" style="max-width:{width}px;display:block">'
        f'{"".join(parts)}</svg><pre style="white-space:pre-wrap">{html.escape(caption)}</pre></div>'
    )


def _load(stack: Stack) -> int:
    return sum(size * count for size, count in stack)


def _panel(stacks: Sequence[Stack], scale: float, largest: int) -> Iterator[str]:
    """Machines stand shortest first. Of many, evenly spaced ones are drawn, and the tallest."""
    ranked = sorted(stacks, key=_load)
    columns = min(len(ranked), MOST_COLUMNS)
    width = WIDTH / columns
    for column in range(columns):
        top = float(HEIGHT)
        for height, size in _blocks(ranked[(column + 1) * len(ranked) // columns - 1], scale):
            top -= height
            fill = f"hsl({210 - 190 * size // largest},60%,55%)" if size else "#aaa"
            yield (
                f'<rect x="{column * width:.1f}" y="{top:.1f}" width="{width * 0.9:.1f}" '
                f'height="{height:.1f}" fill="{fill}" stroke="#fff" stroke-width="0.4"/>'
            )


def _blocks(stack: Stack, scale: float) -> Iterator[tuple[float, int]]:
    """The height and the size of each block. A band of thin jobs has size 0."""
    band = 0.0
    for size, count in stack:
        if size * scale < THINNEST:
            band += size * scale * count
            continue
        if band:
            yield band, 0
        band = 0.0
        yield from [(size * scale, size)] * count
    if band:
        yield band, 0
