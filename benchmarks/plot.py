"""The speed table as an SVG bar chart."""

from html import escape

from measure import Table

WIDTH, LABELS, PANEL, ROW, TOP, GAP = 990, 240, 125, 22, 58, 14
PRUNED, FULL, PEERS, INK = "#0b6fa4", "#6fb3d6", "#9aa5ad", "#222"


def text(x: float, y: float, content: str, extra: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {extra}>{escape(content)}</text>'


def contests(table: Table) -> list[list[list[str]]]:
    """Group the rows by our command, each with the peers that follow it. Only the usual label store is drawn."""
    groups: dict[str, list[list[str]]] = {}
    command = ""
    for row in table.rows:
        if row[0].startswith("dawgma"):
            command = row[0].split(",")[0]
        if not row[0].startswith("released") and not row[0].endswith("†"):
            groups.setdefault(command, []).append(row)
    return list(groups.values())


def bars(table: Table) -> str:
    """Draw one panel for each read set. A command and its peers share one linear scale."""
    sets = table.header[1:-1]
    title = table.title + " (longer is faster; each command has its own scale)"
    parts = [text(10, 22, title, 'font-size="15" font-weight="bold"')]
    parts += [text(LABELS + PANEL * i, TOP - 8, name.replace("_", ", ")) for i, name in enumerate(sets)]
    y = TOP - GAP
    for rows in contests(table):
        fastest = max(float(cell) for row in rows for cell in row[1:-1])
        y += GAP
        for name, *cells in rows:
            ours = name.startswith("dawgma")
            colour = PEERS if not ours else PRUNED if "pruned" in name else FULL
            label = name.rsplit(",", 1)[0] if ours else name
            parts.append(text(LABELS - 8, y + 13, label, 'text-anchor="end"' + ' font-weight="bold"' * ours))
            for i, cell in enumerate(cells[:-1]):
                x, length = LABELS + PANEL * i, max((PANEL - 40) * float(cell) / fastest, 0.5)
                parts.append(f'<rect x="{x}" y="{y}" width="{length:.1f}" height="17" fill="{colour}"/>')
                parts.append(text(x + length + 4, y + 13, cell))
            y += ROW
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {y + 8}" font-family="sans-serif" font-size="12"'
        f' fill="{INK}">\n<rect width="100%" height="100%" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )
