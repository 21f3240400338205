"""The priors of a Bayesian model, as the stock file states them."""

import math
from statistics import NormalDist
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from assessment.stock.fields import Inconsistent, Number, Positive, Section, Setting, Year

Z_95 = NormalDist().inv_cdf(0.975)
RESILIENCE = {"Very low": (0.015, 0.1), "Low": (0.05, 0.5), "Medium": (0.2, 0.8), "High": (0.6, 1.5)}
"""The range of r for each of FishBase's classes of resilience (Froese et al. 2017)."""

_NARROWEST, _WIDEST = 0.001, 5.0
"""Of a log SD."""
_LOG_NORMAL: dict[str, Any] = {"typed_as": ("median", "cv"), "names_its_parts": True}
_Q_PRIORS = {"log-uniform": "Log-uniform", "uniform": "Uniform, as in JABBA"}


class LogNormal(NamedTuple):
    """ln x ~ N(ln median, log_sd²)."""

    median: float
    log_sd: float

    @classmethod
    def with_cv(cls, median: float, cv: float) -> "LogNormal":
        """log_sd² = ln(1 + cv²)."""
        return cls(median, math.sqrt(math.log1p(cv**2)))

    @property
    def cv(self) -> float:
        return math.sqrt(math.expm1(self.log_sd**2))

    @property
    def range(self) -> tuple[float, float]:
        """The central 95%."""
        factor = math.exp(Z_95 * self.log_sd)
        return self.median / factor, self.median * factor


class Prior(Section):
    """A log-normal prior, given in one of three ways."""

    median: Annotated[
        Positive | None, Setting("Median", "The value that is as likely to be too high as too low.")
    ] = None
    cv: Annotated[
        Annotated[Number, Field(ge=0.001, le=1000)] | None,
        Setting("CV", "The standard deviation over the mean, such as 0.3."),
    ] = None
    log_sd: Annotated[
        Annotated[Number, Field(ge=_NARROWEST, le=_WIDEST)] | None,
        Setting("Log SD", "The standard deviation of the logarithm."),
    ] = None
    lower: Annotated[Positive | None, Setting("From", "The lower end of the 95% range.")] = None
    upper: Annotated[Positive | None, Setting("To", "The upper end of the 95% range.")] = None

    @model_validator(mode="after")
    def _is_given_in_one_way(self) -> Self:
        given = {key for key in Prior.model_fields if getattr(self, key) is not None}
        if given not in ({"median", "cv"}, {"median", "log_sd"}, {"lower", "upper"}):
            raise Inconsistent(
                "Give {median} with {cv}, {median} with {log_sd}, or a 95% range as {lower} and {upper}."
            )
        if self.lower and self.upper and self.lower >= self.upper:
            raise Inconsistent("{lower} must lie below {upper}. Give the lower end of the range first.")
        if self.lower and not _NARROWEST <= self.distribution.log_sd <= _WIDEST:
            raise Inconsistent(
                "{lower} and {upper} are too close together, or too far apart, for a prior. Move one."
            )
        return self

    @property
    def distribution(self) -> LogNormal:
        if self.lower and self.upper:
            return LogNormal(
                math.sqrt(self.lower * self.upper), math.log(self.upper / self.lower) / (2 * Z_95)
            )
        assert self.median is not None
        return (
            LogNormal.with_cv(self.median, self.cv) if self.cv else LogNormal(self.median, self.log_sd or 0.0)
        )


class DepletionPrior(Prior):
    """A belief about B/K in one year."""

    year: Annotated[Year, Setting("Year", "The year that the belief is about.")]


class VariancePrior(Section):
    """An inverse gamma: the density of a variance v is proportional to v^-(shape + 1) exp(-rate / v)."""

    shape: Annotated[
        Number,
        Field(ge=1e-6, le=1e4),
        Setting("Shape", "The higher it is, the surer the prior. 4 is usual, and 0.001 is vague."),
    ] = 4.0
    rate: Annotated[
        Number,
        Field(ge=1e-6, le=1e3),
        Setting("Rate", "With the shape, it sets the typical process SD: the root of rate over shape."),
    ] = 0.01


class Priors(Section):
    """A prior that is left out has its model's default."""

    r: Annotated[
        Prior | None,
        Setting("Prior on r", "How fast the stock grows when it is small, per year.", **_LOG_NORMAL),
    ] = None
    k: Annotated[
        Prior | None,
        Setting(
            "Prior on K", "The biomass that the stock would have with no fishing.", "{unit}", **_LOG_NORMAL
        ),
    ] = None
    initial_depletion: Annotated[
        Prior | None,
        Setting(
            "Prior on the first year's B/K",
            "Biomass when the catch record starts, as a share of K.",
            **_LOG_NORMAL,
        ),
    ] = None
    p: Annotated[
        Prior | None,
        Setting(
            "Prior on the shape",
            "For an estimated shape. It is log-normal on 1 + p, which is 2 for Schaefer and 1 for Fox.",
            in_cases=False,
            **_LOG_NORMAL,
        ),
    ] = None
    depletion: Annotated[
        DepletionPrior | None,
        Setting(
            "Belief about B/K",
            "What is believed of B/K in one year. With it, catch alone can be fitted.",
            typed_as=("year", "median", "cv"),
            names_its_parts=True,
        ),
    ] = None
    q: Annotated[
        Literal["log-uniform", "uniform"],
        Setting(
            "Prior on q",
            "A uniform prior on catchability favours a small stock, once for every index.",
            choices=_Q_PRIORS,
        ),
    ] = "log-uniform"
    process_variance: Annotated[
        VariancePrior,
        Setting(
            "Prior on the process variance",
            "How much good and bad years are expected to move the stock.",
            names_its_parts=True,
        ),
    ] = VariancePrior()

    @model_validator(mode="after")
    def _are_possible(self) -> Self:
        if self.r and self.r.distribution.median > 2:
            raise Inconsistent(
                "{r} has a median above 2, where biomass would swing past K for ever. Give r per year, such as 0.3."
            )
        for key in ("initial_depletion", "depletion"):
            if (prior := getattr(self, key)) and prior.distribution.median > 1.5:
                raise Inconsistent(
                    f"{{{key}}} has a median above 1.5. Give B/K as a share, such as 0.4, not a percentage."
                )
        if self.p and not 0.1 <= self.p.distribution.median <= 11:
            raise Inconsistent("{p} is on 1 + p. Give it a median from 0.1 to 11.")
        if self.process_variance.rate > self.process_variance.shape * 4:
            raise Inconsistent(
                "{process_variance} puts the process SD above 2. Give the shape first, then a smaller rate."
            )
        return self
