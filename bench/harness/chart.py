"""Draws Mool's time as a fraction of each row's rival, for the README."""
from html import escape

from .measure import Result
from .report import HEADINGS, fraction
from .workloads import GROUPS, ROOT

PATH = ROOT / "docs/performance.svg"
WIDTH, LINE, TOP = 860, 20, 66
# Where the bars start, how long a ratio of 1 is, and the longest bar.
AXIS, UNIT, LONGEST = 400, 200, 1.6
FASTER, SLOWER, INK, FAINT = "#1a7f64", "#c2571a", "#1f2328", "#656d76"


def write(results: list[Result]) -> None:
    shapes = [text(16, 26, "Mool's time as a fraction of its rival's", 'font-size="16" font-weight="bold"'),
              text(16, 44, "Shorter is faster. Whiskers span the rounds.", f'fill="{FAINT}"')]
    y = TOP
    for group in GROUPS:
        rows = [(it, rival) for it in results if it.row.group == group and (rival := it.rival())]
        if rows:
            shapes.append(text(16, y + 12, HEADINGS[group], 'font-weight="bold"'))
            y += LINE
        for result, rival in rows:
            shapes += bar(result, rival, y)
            y += LINE
    grid = []
    for tick in (0, 0.5, 1, 1.5):
        x = AXIS + UNIT * tick
        colour = FAINT if tick == 1 else "#d8dee4"
        grid.append(f'<path d="M{x} {TOP}V{y}" stroke="{colour}"/>')
        label = "same time" if tick == 1 else f"{tick:g}"
        grid.append(text(x, TOP - 6, label, f'text-anchor="middle" fill="{FAINT}"'))
    PATH.write_text("\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + 14}"'
        f' font-family="sans-serif" font-size="12" fill="{INK}">',
        '<rect width="100%" height="100%" rx="6" fill="#fff"/>', *grid, *shapes, "</svg>\n"]))


def bar(result: Result, rival: str, y: int) -> list[str]:
    ratio = result.ratio(rival)
    end, least, most = (UNIT * min(value, LONGEST) for value in (ratio, *result.spread(rival)))
    colour = FASTER if round(ratio, 2) <= 1 else SLOWER
    return [
        text(AXIS - 8, y + 12, result.row.title.replace("`", ""), 'text-anchor="end"'),
        f'<rect x="{AXIS}" y="{y + 1}" width="{end:.1f}" height="14" fill="{colour}"/>',
        f'<path d="M{AXIS + least:.1f} {y + 8}H{AXIS + most:.1f}" stroke="{INK}"/>',
        text(AXIS + UNIT * LONGEST + 10, y + 12, f"{fraction(ratio)} of {rival}", ""),
    ]


def text(x: float, y: float, words: str, attributes: str) -> str:
    return f'<text x="{x:g}" y="{y:g}" {attributes}>{escape(words)}</text>'
