"""The report: a one-page brief for managers with its technical annex, or all of its tables as a workbook."""

import re
from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from assessment.analysis.robustness import computed
from assessment.analysis.uncertainty import intervals
from assessment.api.stocks import StockLike, load
from assessment.compiled import Progress
from assessment.figures import advice, checks, inputs, risk, status, theme
from assessment.figures import fit as fit_figures
from assessment.figures.words import terms_of
from assessment.io import stock_files, workbook_bytes
from assessment.io.sources import STOCK_FILE
from assessment.io.writing import write_file
from assessment.reporting import contents
from assessment.reporting.dossier import Dossier, gather
from assessment.version import VERSION

_KEY_FIGURES = {
    "depletion": "Share of unfished",
    "b_over_bmsy": "Overfished if below 1",
    "f_over_fmsy": "Overfishing if above 1",
    "msy": "Largest sustainable catch",
}


@cache
def _template() -> jinja2.Template:
    pages = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    pages.filters["marked"] = lambda text: Markup(theme.marked(str(escape(text))))
    return pages.get_template("report.html")


def _small(figure: theme.Figure, height: int) -> theme.Figure:
    """Sized for half the width of a printed page."""
    layout = figure["layout"]
    for axis in ("xaxis", "yaxis"):
        layout[axis] |= {
            "automargin": False,
            "title": {"text": layout[axis]["title"]["text"], "font": {"size": 10}},
        }
    for annotation in layout.get("annotations", ()):
        annotation["font"] = annotation.get("font", {}) | {"size": 9}
    for trace in figure["data"]:
        trace |= {"textfont": {"size": 9}} if "textfont" in trace else {}
    margin = {"l": 58, "r": int(0.8 * layout["margin"]["r"]), "t": 4, "b": 36}
    return figure | {
        "layout": layout
        | {"width": 345, "height": height, "margin": margin, "font": layout["font"] | {"size": 9}}
    }


def as_html(
    dossier: Dossier, link: str = "", colours: Mapping[str, int] | None = None, selected: str = ""
) -> bytes:
    """One file that needs no other, nor any network."""
    from plotly.offline import get_plotlyjs

    stock, fit, draws = dossier.stock, dossier.fit, dossier.draws
    shown = dict(list(dossier.projections.items())[: contents.MOST_OPTIONS])
    colours = colours or {name: at for at, name in enumerate(dossier.projections)}
    selected = selected if selected in shown else next(iter(shown))
    starts = draws if stock.risk.method == "d" else None
    brief = {
        "kobe": status.kobe(fit, draws),
        "fan": risk.fan_chart(fit, starts, shown, colours, selected, "depletion"),
    }
    brief["kobe"]["layout"]["showlegend"] = False
    annex = {
        "Biomass": status.series(fit, draws, "biomass"),
        "Fishing": status.series(fit, draws, "f"),
        "The indices and the model": fit_figures.observed_and_predicted(fit),
    } | ({"Catch": inputs.catch(stock.data.catch, stock.unit)} if stock.data.catch else {})
    terms, ranges = terms_of(stock.model_type), intervals(fit, draws)
    values: dict[str, Any] = {
        "dossier": dossier,
        "today": date.today().isoformat(),
        "version": VERSION,
        "state": status.finding(fit, draws),
        "grave": [flag.text for flag in dossier.flags if flag.severe],
        "key_figures": [(plainly, terms[name], ranges[name]) for name, plainly in _KEY_FIGURES.items()],
        "advice": advice.finding(stock, dossier.finding),
        "selected": selected,
        "options": contents.options(dossier),
        "verdict": checks.finding(dossier.checks)[0],
        "caveats": contents.caveats(dossier),
        "notes": [flag.text for flag in dossier.flags if not flag.severe],
        "provenance": contents.provenance(dossier, link),
        "link": link if re.match(r"https?://", link) else "",
        "sections": contents.sections(dossier),
        "settings": stock_files(stock)[STOCK_FILE].decode(),
        "annex_charts": list(annex),
        "figures": [_small(figure, 215) for figure in brief.values()]
        + [_small(figure, 220) for figure in annex.values()],
        "config": theme.config("") | {"staticPlot": True},
        "plotly": Markup(get_plotlyjs()),
    }
    return _template().render(values).encode()


def as_workbook(dossier: Dossier, link: str = "") -> bytes:
    """Every table at full precision. Probabilities are fractions, each with its Monte Carlo error."""
    sheets = {"About": contents.provenance(dossier, link), "Options": contents.options(dossier)}
    sheets |= {
        title: sheet for section in contents.sections(dossier).values() for title, sheet in section.items()
    }
    rows = {title: sheet.saved() for title, sheet in sheets.items()}
    rows["About"] += [["Advice", ". ".join(advice.finding(dossier.stock, dossier.finding))]]
    rows["About"] += [["Warning", flag.text] for flag in dossier.flags if flag.severe]
    rows["About"] += [["Caveat", text] for text in contents.caveats(dossier)]
    return workbook_bytes(rows)


def write_report(stock: StockLike, *paths: str | Path, progress: Progress | None = None) -> list[str]:
    """Write the HTML report, or for a path that ends in `.xlsx` the workbook. Returns the warnings."""
    dossier = gather(load(stock), computed, progress)
    for path in map(Path, paths):
        write_file(path, (as_workbook if path.suffix.lower() == ".xlsx" else as_html)(dossier))
    return [flag.text for flag in dossier.flags]
