"""A study as one HTML file."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from assessment.analysis.robustness import advice_is_weighted
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.study import CHECKS, DRAWS, EVALUATION, FINDING, FIT, PROJECTIONS, Study
from assessment.analysis.study.advising import starting_draws
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import intervals
from assessment.figures import advice, checks, inputs, recruitment, risk, rules, status, theme
from assessment.figures import fit as fit_figures
from assessment.figures.closed_loop import charts, summary
from assessment.io import stock_files
from assessment.io.sources import STOCK_FILE
from assessment.reporting import contents, options
from assessment.version import VERSION

_LEGEND_LINE = 19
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
    # Under the page's zoom, plotly would take the later labels for being off the chart, and hide them.
    layout["xaxis"] |= {"tickangle": 0, "nticks": 8, "ticklabeloverflow": "allow"}
    layout["yaxis"] |= {"ticklabeloverflow": "allow"}
    entries = (
        sum(trace.get("showlegend", True) for trace in figure["data"])
        if layout.get("showlegend", True)
        else 0
    )
    height += _LEGEND_LINE * max(entries // 2 - 1, 0)
    layout["legend"] = layout["legend"] | {"maxheight": 0.6}
    margin = {"l": 58, "r": int(0.8 * layout["margin"]["r"]), "t": 4, "b": 36}
    return figure | {
        "layout": layout
        | {"width": 345, "height": height, "margin": margin, "font": layout["font"] | {"size": 9}}
    }


def _closed_loop(study: Study, colours: Mapping[str, int] | None, selected: str) -> dict[str, Any]:
    """The brief's section on the harvest rules. Its charts are of the selected rule, or else of the first."""
    stock = study.stock
    if not stock.rules:
        return {"charts": {}}
    if refusal := contents.why_no_closed_loop(study):
        return {
            "charts": {},
            "finding": ("The harvest rules were not tested in a closed loop", " ".join(refusal)),
        }
    evaluated = study.get(EVALUATION)
    performances = evaluated.performances
    name = selected if selected in stock.rules else next(iter(stock.rules))
    colours = colours or {scenario: place for place, scenario in enumerate(scenarios_of(stock))}
    shade = theme.colour(colours[name])
    return {
        "finding": summary.finding(stock, evaluated),
        "table": summary.sheet(stock, performances),
        "rules": {
            rule: [
                f"{rules.described(settings, study.get(FIT))}.",
                rules.in_full(settings, stock),
                rules.explained(settings),
            ]
            for rule, settings in stock.rules.items()
        },
        "notes": [flag.text for flag in EVALUATION.flags(study, evaluated)],
        "charts": {
            "Catch against the green zone": charts.trade_off(stock, performances, colours, name, "pgk"),
            "Catch against stability": charts.trade_off(stock, performances, colours, name, "tac_change"),
            f"Biomass under “{name}”": charts.fan(stock, performances[name], "b_over_bmsy", shade),
            "Its TAC": charts.fan(stock, performances[name], "tac", shade),
        },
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
    flags = contents.flags(study)
    loop = _closed_loop(study, colours, selected)
    chosen = options.options_of(study, selected)
    shown = chosen.study.get(PROJECTIONS)
    colours = {name: colour for name, colour in (colours or {}).items() if name in shown}
    for name in sorted(shown, key=lambda name: name != chosen.advised):
        colours.setdefault(name, min(set(range(len(shown) + 1)) - set(colours.values())))
    selected = chosen.advised or (selected if selected in shown else next(iter(shown)))
    brief = {
        "kobe": status.kobe(fit, draws),
        "fan": risk.fan_chart(fit, starting_draws(study), shown, colours, selected, "depletion"),
    }
    brief["kobe"]["layout"]["showlegend"] = False
    annex = {
        "Biomass against its MSY level": status.relative(fit, draws, "b_over_bmsy"),
        "Fishing against its MSY level": status.relative(fit, draws, "f_over_fmsy"),
        "Biomass": status.series(fit, draws, "biomass"),
        "Fishing": status.series(fit, draws, "f"),
    }
    if fit.sigma:
        annex["The abundance indices and the model"] = fit_figures.observed_and_predicted(fit)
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
        "years": projection_years(chosen.study.stock),
        "more_options": chosen.left_out > 0,
        "today": date.today().isoformat(),
        "version": VERSION,
        "state": status.finding(fit, draws),
        "grave": [flag.text for flag in flags if flag.severe],
        "key_figures": [(plainly, terms[name], ranges[name]) for name, plainly in _KEY_FIGURES.items()],
        "advice": advice.finding(stock, study.get(FINDING)),
        "weighted": advice_is_weighted(stock),
        "selected": selected,
        "options": options.sheet(chosen),
        "advised": chosen.advised,
        "verdict": checks.finding(study.get(CHECKS))[0] if study.checks else "The fit was not checked",
        "caveats": contents.caveats(study),
        "notes": [flag.text for flag in flags if not flag.severe],
        "provenance": contents.provenance(study, link),
        "link": link if re.match(r"https?://", link) else "",
        "sections": contents.sections(study),
        "settings": stock_files(stock)[STOCK_FILE].decode(),
        "rule_tests": loop,
        "annex_charts": list(annex),
        "figures": [_small(figure, 215) for figure in brief.values()]
        + [_small(figure, 220) for figure in (*loop["charts"].values(), *annex.values())],
        "config": theme.CONFIG | {"staticPlot": True},
        "plotly": Markup(get_plotlyjs()),
    }
    return _template().render(values).encode()
