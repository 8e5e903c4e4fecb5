"""The speed table as an SVG bar chart."""

from html import escape

from measure import Table

WIDTH, LABELS, PANEL, ROW, TOP = 900, 150, 125, 22, 58
OURS, PEERS, INK = "#0b6fa4", "#9aa5ad", "#222"


def text(x: float, y: float, content: str, extra: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {extra}>{escape(content)}</text>'


def bars(table: Table) -> str:
    """Draw one panel for each read set, all on the same linear scale."""
    sets = table.header[1:-1]
    fastest = max(float(cell) for row in table.rows for cell in row[1:-1])
    parts = [text(10, 22, table.title + " (longer is faster)", 'font-size="15" font-weight="bold"')]
    parts += [text(LABELS + PANEL * i, TOP - 8, name.replace("_", ", ")) for i, name in enumerate(sets)]
    y = TOP - 10
    for name, *cells in table.rows:
        ours = name.startswith("dawgma")
        y += 10 if ours else 0
        parts.append(text(LABELS - 8, y + 13, name, 'text-anchor="end"' + ' font-weight="bold"' * ours))
        for i, cell in enumerate(cells[:-1]):
            x, length = LABELS + PANEL * i, max((PANEL - 40) * float(cell) / fastest, 0.5)
            parts.append(f'<rect x="{x}" y="{y}" width="{length:.1f}" height="17" fill="{OURS if ours else PEERS}"/>')
            parts.append(text(x + length + 4, y + 13, cell))
        y += ROW
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {y + 8}" font-family="sans-serif" font-size="12"'
        f' fill="{INK}">\n<rect width="100%" height="100%" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )
