"""A study as one HTML file, or as a workbook."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from assessment.analysis.diagnostics.checklist import FAILED_CHECK
from assessment.analysis.robustness import advice_is_weighted
from assessment.analysis.study import CHECKS, DRAWS, FINDING, FIT, PROJECTIONS, Study
from assessment.analysis.study.advising import starting_draws
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import intervals
from assessment.figures import advice, checks, inputs, recruitment, risk, status, theme
from assessment.figures import fit as fit_figures
from assessment.io import stock_files, workbook_bytes
from assessment.io.sources import STOCK_FILE
from assessment.reporting import contents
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
    study: Study,
    link: str = "",
    colours: Mapping[str, int] | None = None,
    selected: str = "",
    edits: Sequence[str] = (),
) -> bytes:
    """One file that needs no other, nor any network."""
    from plotly.offline import get_plotlyjs

    stock, fit, draws = study.stock, study.get(FIT), study.get(DRAWS)
    projections, flags = study.get(PROJECTIONS), contents.flags(study)
    shown = dict(list(projections.items())[: contents.MOST_OPTIONS])
    colours = colours or {name: at for at, name in enumerate(projections)}
    selected = selected if selected in shown else next(iter(shown))
    starts = starting_draws(study)
    brief = {
        "kobe": status.kobe(fit, draws),
        "fan": risk.fan_chart(fit, starts, shown, colours, selected, "depletion"),
    }
    brief["kobe"]["layout"]["showlegend"] = False
    annex = {
        "Biomass": status.series(fit, draws, "biomass"),
        "Fishing": status.series(fit, draws, "f"),
    }
    if fit.sigma:
        annex["The indices and the model"] = fit_figures.observed_and_predicted(fit)
    if stock.data.catch:
        annex["Catch"] = inputs.catch(stock.data.catch, stock.unit)
    if fit.family.has_process_error:
        annex["Process deviations"] = status.series(fit, draws, "process_deviation")
    if fit.family.has_year_classes:
        annex["Recruitment deviations"] = recruitment.deviations(fit, draws)
        annex["Recruits against their parents"] = recruitment.stock_recruit(fit)
    terms, ranges = fit.family.terms, intervals(fit, draws)
    values: dict[str, Any] = {
        "stock": stock,
        "edits": edits,
        "fit": fit,
        "years": projection_years(stock),
        "more_options": len(projections) > len(shown),
        "today": date.today().isoformat(),
        "version": VERSION,
        "state": status.finding(fit, draws),
        "grave": [flag.text for flag in flags if flag.severe],
        "key_figures": [(plainly, terms[name], ranges[name]) for name, plainly in _KEY_FIGURES.items()],
        "advice": advice.finding(stock, study.get(FINDING)),
        "weighted": advice_is_weighted(stock),
        "selected": selected,
        "options": contents.options(study),
        "verdict": checks.finding(study.get(CHECKS))[0] if study.checks else "The fit was not checked",
        "caveats": contents.caveats(study),
        "notes": [flag.text for flag in flags if not flag.severe],
        "provenance": contents.provenance(study, link),
        "link": link if re.match(r"https?://", link) else "",
        "sections": contents.sections(study),
        "settings": stock_files(stock)[STOCK_FILE].decode(),
        "annex_charts": list(annex),
        "figures": [_small(figure, 215) for figure in brief.values()]
        + [_small(figure, 220) for figure in annex.values()],
        "config": theme.config("") | {"staticPlot": True},
        "plotly": Markup(get_plotlyjs()),
    }
    return _template().render(values).encode()


def as_workbook(study: Study, link: str = "", edits: Sequence[str] = ()) -> bytes:
    """Every table at full precision. Probabilities are fractions, each with its Monte Carlo error."""
    sheets = {"About": contents.provenance(study, link), "Options": contents.options(study)}
    sheets |= {
        title: sheet for section in contents.sections(study).values() for title, sheet in section.items()
    }
    rows = {title: sheet.saved() for title, sheet in sheets.items()}
    rows["About"] += [["Advice", ". ".join(advice.finding(study.stock, study.get(FINDING)))]]
    rows["About"] += [
        ["Warning", flag.text] for flag in contents.flags(study) if flag.severe or flag.kind == FAILED_CHECK
    ]
    rows["About"] += [["Edits", text] for text in edits]
    rows["About"] += [["Caveat", text] for text in contents.caveats(study)]
    return workbook_bytes(rows)
