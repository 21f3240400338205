"""The pieces that every page is made of."""

import base64
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import dcc, get_relative_path, html

from assessment.figures import theme
from assessment.figures.tables import Chance, Sheet
from assessment.io import csv_bytes, safe_file_name
from assessment.models import Flag
from assessment.words import Term

BLANK: theme.Figure = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def subscripted(label: str) -> list[Any]:
    return [html.Sub("MSY") if part == "_MSY" else part for part in re.split("(_MSY)", label) if part]


def explained(term: Term, unit: str) -> Any:
    """A label that explains itself on hover and on focus."""
    if not term.meaning:
        return term.heading(unit)
    tip: dict[str, Any] = {"data-tip": term.meaning}
    return html.Span(subscripted(term.heading(unit)), className="term", tabIndex=0, **tip)


def finding(headline: str, detail: str) -> html.Div:
    return html.Div([html.H1(headline), html.P(subscripted(detail))], className="finding")


def link(text: str, path: str, analysis_id: str, **props: Any) -> html.A:
    """To one of the pages, wherever the host has put them."""
    return html.A(text, href=f"{get_relative_path(path)}?a={analysis_id}", **props)


def onward_link(text: str, path: str, open_id: str) -> html.A:
    """To another page of the open analysis. `assets/trail.js` keeps it up with later edits."""
    return link(text, path, open_id, className="onward")


def notice(tone: str, title: str, lines: Sequence[Any] = ()) -> html.Div:
    """`tone` is `info`, `warning` or `danger`."""
    role = "alert" if tone == "danger" else "status"
    return html.Div(
        [html.Strong(title), *(html.Div(line) for line in lines)], className=f"notice {tone}", role=role
    )


def instead(title: str, lines: Sequence[Any], tone: str = "warning") -> html.Div:
    """A notice that takes the place of a page's finding, and so holds its heading."""
    return html.Div([html.H1(title), *map(html.Div, lines)], className=f"notice {tone}", role="status")


def warnings(flags: Iterable[Flag]) -> html.Div | None:
    """The grave flags, which go above the numbers that they concern."""
    grave = [flag.text for flag in flags if flag.severe]
    return notice("danger", "Do not base advice on these numbers", grave) if grave else None


def notes(flags: Iterable[Flag]) -> html.Ul | None:
    """The other flags."""
    mild = [html.Li(flag.text) for flag in flags if not flag.severe]
    return html.Ul(mild, className="notes") if mild else None


def card(
    title: Any, *children: Any, action: Any = None, heading: Any = html.H2, **props: Any
) -> html.Section:
    return html.Section(
        [html.Header([heading(subscripted(title) if isinstance(title, str) else title), action]), *children],
        className="card",
        **props,
    )


def columns(*children: Any) -> html.Div:
    return html.Div(list(children), className="columns")


def thirds(*children: Any) -> html.Div:
    return html.Div(list(children), className="columns thirds")


def named(text: str) -> dict[str, Any]:
    """The name of a control that shows no label."""
    return {"aria-label": text}


def helped(text: str) -> dict[str, Any]:
    """The properties of an input that explains itself on hover and on focus."""
    return {"wrapperProps": {"data-tip": text}}


def memory(store_id: str) -> dcc.Store:
    """A store that is empty whenever its page is rebuilt. One that is given no data would keep what it held."""
    return dcc.Store(id=store_id, data="")


def graph(name: str, figure: theme.Figure | None = None, height: int | None = 320, **props: Any) -> html.Div:
    """With the buttons that `assets/figures.js` answers. With no `height`, it fills the room that it is given."""
    config: Any = theme.CONFIG
    plot = dcc.Graph(
        figure=figure or BLANK, config=config, responsive=True, style={"height": "100%"}, **props
    )
    title = name.replace("_MSY", "msy")
    buttons = []
    for form in ("png", "svg"):
        saving: dict[str, Any] = {"data-form": form, "data-file": safe_file_name(name), "data-title": title}
        label = named(f"Save as {form.upper()}: {title}")
        buttons.append(html.Button(form.upper(), className="link", **saving, **label))
    return html.Div([plot, *buttons], className="figure", style={"height": height})


def chart(title: str, figure: theme.Figure, height: int = 320) -> html.Section:
    return card(title, graph(title, figure, height))


def download(content: bytes, name: str, ending: str) -> dict[str, Any]:
    """What a `dcc.Download` takes."""
    return {
        "content": base64.b64encode(content).decode(),
        "base64": True,
        "filename": safe_file_name(name) + ending,
    }


def options(labels: Mapping[str, str]) -> Any:
    return [{"value": value, "label": label} for value, label in labels.items()]


def csv_href(sheet: Sheet) -> str:
    header, *rows = sheet.saved()
    return "data:text/csv;base64," + base64.b64encode(csv_bytes(header, rows)).decode()


def csv_link(name: str, sheet: Sheet | None = None, **props: Any) -> html.A:
    href = csv_href(sheet) if sheet else None
    return html.A("Save CSV", href=href, download=f"{safe_file_name(name)}.csv", className="save", **props)


def table(
    sheet: Sheet,
    row_props: Sequence[Mapping[str, Any]] | None = None,
    subtitles: Sequence[str] = (),
    row_action: str = "",
) -> html.Div:
    """Each of `subtitles` goes under the heading of its row.

    `row_action` says what a click on a row does. Its heading is then a button, so that the keyboard can do that too.
    """
    head = html.Tr(
        [
            html.Th(
                explained(column, sheet.unit), scope="col", className="words" if column.is_words else None
            )
            for column in sheet.columns
        ]
    )
    rows = []
    for position, (cells, (label, *texts)) in enumerate(zip(sheet.rows, sheet.text(), strict=True)):
        heading = explained(cells[0], sheet.unit) if isinstance(cells[0], Term) else label
        if subtitles and subtitles[position]:
            heading = [heading, html.Small(subtitles[position], className="subtitle")]
        if row_action:
            heading = html.Button(heading, className="link", title=row_action)
        first = html.Th(heading, scope="row")
        data = (
            _cell(text, "words" if term.is_words else style, cell)
            for term, text, style, cell in zip(
                sheet.columns[1:], texts, sheet.styles(position)[1:], cells[1:], strict=True
            )
        )
        rows.append(html.Tr([first, *data], **(row_props[position] if row_props else {})))
    body = html.Div(html.Table([html.Thead(head), html.Tbody(rows)]), className="table", tabIndex=0)
    return html.Div([body, html.Small(sheet.error_note)]) if sheet.error_note else body


def _cell(text: str, style: str, cell: Any) -> html.Td:
    tip: dict[str, Any] = {"data-tip": cell.tip} if isinstance(cell, Chance) and cell.tip else {}
    return html.Td(text, className=style or None, **tip)


def table_card(title: str, sheet: Sheet, *after: Any, **props: Any) -> html.Section:
    return card(title, table(sheet), *after, action=csv_link(title, sheet), **props)


def folded(title: str, *children: Any) -> html.Details:
    """The id ties being open to this section. Without one, it passes to whichever takes its place on the next page."""
    name = re.sub(r"\W+", "-", title.lower())
    return html.Details([html.Summary(title), *children], id=f"folded-{name}", className="folded")


def method(*paragraphs: str) -> html.Details:
    return folded("Method", *(html.P(subscripted(text)) for text in paragraphs))
