"""Priors in a scientist's terms: a median and a CV, a range, a class of resilience, B_MSY/K."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.trajectories import rounded
from assessment.errors import InputError, Problem
from assessment.io.raw import cell_text
from assessment.models import describe, family_of
from assessment.models.observations import observe
from assessment.models.shape import bmsy_over_k, shape_at
from assessment.service.edits.editing import with_settings
from assessment.service.edits.settings import typed_number
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock
from assessment.stock.priors import RESILIENCE, Prior

SHAPE, BELIEF = "p", "depletion"
_WAYS = {"cv": "Median and CV", "log_sd": "Median and log SD", "range": "95% range"}
_SHAPE_WAYS = {"bmsy": "Fixed, as Bmsy/K", "p": "Fixed, as p", "estimate": "Estimated"}
_BOXES = {
    "none": (),
    "cv": ("median", "cv"),
    "log_sd": ("median", "log_sd"),
    "range": ("lower", "upper"),
    "bmsy": ("bmsy",),
    "p": ("p",),
    "estimate": ("bmsy", "log_sd"),
}


def keys_of(stock: Stock) -> list[str]:
    """The model's priors that are log-normal, and so can be given in several ways."""
    sections = {key: describe(stock, f"model.priors.{key}").section for key in family_of(stock).priors}
    return [key for key, section in sections.items() if section and issubclass(section, Prior)]


def ways_for(key: str) -> dict[str, str]:
    """The ways in which a prior can be given. A class of resilience is one of its ranges."""
    if key == SHAPE:
        return _SHAPE_WAYS
    if key == BELIEF:
        return {"none": "No belief"} | _WAYS
    if key == "r":
        return _WAYS | {name: f"Resilience: {name.lower()}" for name in RESILIENCE}
    return _WAYS


def _prior(stock: Stock, key: str) -> Prior | None:
    return getattr(stock.model.priors, key) or family_of(stock).default_priors(stock).get(key)


def way_of(analysis: Analysis, key: str) -> str:
    """The stock says how a prior is given. The view says how to show a fixed shape, or a belief not yet typed."""
    stock, chosen = analysis.stock, analysis.view.get("ways", {})
    if key == SHAPE:
        return "estimate" if stock.model.p == "estimate" else chosen.get(key, "bmsy")
    if not (prior := _prior(stock, key)):
        return chosen.get(key, "none")
    if prior.lower:
        classes = {ends: name for name, ends in RESILIENCE.items() if key == "r"}
        return classes.get((prior.lower, prior.upper or 0.0), "range")
    return "cv" if prior.cv else "log_sd"


def boxes_of(key: str, way: str) -> tuple[str, ...]:
    boxes = _BOXES["range" if way in RESILIENCE else way]
    return ("year", *boxes) if key == BELIEF and boxes else boxes


def _share_at(p: float) -> float:
    return round(float(bmsy_over_k(np.array([p]))[0]), 3)


def texts_of(analysis: Analysis, key: str) -> dict[str, str]:
    """What each of a prior's boxes shows."""
    stock, way = analysis.stock, way_of(analysis, key)
    prior = _prior(stock, key)
    values: dict[str, Any] = prior.model_dump() if prior else {"year": int(observe(stock).years[-1])}
    if key == SHAPE and prior:
        p = prior.distribution.median - 1 if way == "estimate" else family_of(stock).fixed_shape(stock)
        values = {"p": p, "bmsy": _share_at(p), "log_sd": rounded(prior.distribution.log_sd, 4)}
    return {box: "" if values.get(box) is None else cell_text(values[box]) for box in boxes_of(key, way)}


def with_way(analysis: Analysis, key: str, way: str) -> Analysis:
    """The same prior given another way, to three digits. A class of resilience sets its range."""
    stock, place = analysis.stock, f"model.priors.{key}"
    if way not in ways_for(key):
        raise InputError(Problem(place, "It cannot be given in that way.", "Reload the page."))
    prior = _prior(stock, key)
    shown = (
        analysis if way == "estimate" else analysis.viewed(ways={**analysis.view.get("ways", {}), key: way})
    )
    if key == SHAPE and prior:
        if way == "estimate":
            return with_settings(analysis, {"model.p": "estimate"})
        return with_settings(
            shown, {"model.p": round(prior.distribution.median - 1, 4)} if stock.model.p == "estimate" else {}
        )
    if way == "none":
        return with_settings(shown, {place: None})
    if not prior:
        return shown
    distribution = prior.distribution
    lower, upper = RESILIENCE.get(way, distribution.range)
    values = {
        "median": distribution.median,
        "cv": distribution.cv,
        "log_sd": distribution.log_sd,
        "lower": lower,
        "upper": upper,
    }
    given = {box: rounded(values[box]) for box in boxes_of(key, way) if box != "year"}
    return with_settings(analysis, {place: given | prior.model_dump(include={"year"})})


def with_texts(analysis: Analysis, key: str, texts: Mapping[str, str]) -> Analysis:
    """A prior as it is typed. With every box blank it goes back to its default."""
    place, way = f"model.priors.{key}", way_of(analysis, key)
    texts = {box: texts.get(box, "").strip() for box in boxes_of(key, way)}
    if not any(text for box, text in texts.items() if box != "year"):
        return with_settings(analysis, {"model.p" if way in ("p", "bmsy") else place: None})
    if not all(texts.values()):
        raise InputError(Problem(place, "A box is blank.", "Fill in every one."))
    values: dict[str, Any] = {box: typed_number(text, place) for box, text in texts.items()}
    if "year" in values and values["year"] % 1 == 0:
        values["year"] = int(values["year"])
    if key != SHAPE:
        return with_settings(analysis, {place: values})
    p = values["p"] if way == "p" else shape_at(values["bmsy"])
    if p is None:
        raise InputError(
            Problem(
                "Bmsy/K",
                f"No yield curve peaks at {values['bmsy']:g} of K.",
                "Give a share from 0.08 to 0.78.",
            )
        )
    if way == "estimate":
        return with_settings(analysis, {place: {"median": round(1 + p, 4), "log_sd": values["log_sd"]}})
    return with_settings(analysis, {"model.p": p if way == "p" else round(p, 4)})


def with_preset(analysis: Analysis, name: str) -> Analysis:
    return with_settings(analysis, family_of(analysis.stock).presets(analysis.stock)[name]).viewed(ways={})
