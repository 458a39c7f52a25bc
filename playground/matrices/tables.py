"""A matrix as CSV and as HTML."""

import csv
import io
from dataclasses import fields
from html import escape

from .cells import STATES, Cell

_TINTS = {
    "ok": "#2e7d3222",
    "refused": "#8882",
    "unavailable": "#f9a82533",
    "wrong": "#d32f2f55",
    "mispredicted": "#8e24aa55",
}


def as_csv(cells: list[Cell]) -> str:
    columns = [field.name for field in fields(Cell) if field.name != "thumbnail"]
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(columns)
    writer.writerows([_inert(getattr(cell, column)) for column in columns] for cell in cells)
    return stream.getvalue()


def _inert(value: object) -> object:
    """A spreadsheet runs text that begins like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def _cell(cell: Cell | None) -> str:
    if not cell:
        return "<td></td>"
    picture = (
        f'<img alt="" src="{escape(cell.thumbnail)}" style="float:left;margin-right:8px">' if cell.thumbnail else ""
    )
    error = "" if cell.max_error is None else f", largest error {cell.max_error:.2g}"
    lines = [
        f"spec: {cell.spec or 'imports'}; ANGLE: {cell.angle or 'imports'}",
        f"{cell.fidelity or 'not run'}{error}",
    ]
    return (
        f'<td title="{escape(cell.detail)}" style="text-align:left;padding:4px 8px;background:{_TINTS[cell.state]}">'
        f"{picture}<b>{STATES[cell.state]}</b><br><small>{'<br>'.join(map(escape, lines))}</small></td>"
    )


def as_html(cells: list[Cell], summary: list[str]) -> str:
    columns = list(dict.fromkeys((cell.driver, cell.direction) for cell in cells))
    rows: dict[tuple[str, str], dict[tuple[str, str], Cell]] = {}
    for cell in cells:
        rows.setdefault((cell.path, cell.format), {})[cell.driver, cell.direction] = cell
    head = "".join(f"<th>{escape(direction)} on {escape(driver)}</th>" for driver, direction in columns)
    body = "\n".join(
        f'<tr><th style="text-align:left"><small>{escape(path)}</small><br>{escape(format)}</th>'
        f"{''.join(_cell(row.get(column)) for column in columns)}</tr>"
        for (path, format), row in rows.items()
    )
    return f"<p>{'<br>'.join(map(escape, summary))}</p><table><tr><th>Format</th>{head}</tr>\n{body}</table>"


def as_page(cells: list[Cell], summary: list[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>ANGLE Playground: format matrix</title>'
        "<style>:root{color-scheme:light dark}body{font:14px system-ui,sans-serif;margin:2em}</style>"
        f"<h1>Format matrix</h1>{as_html(cells, summary)}</html>\n"
    )
