"""The commands about equilibria: per recruit, minimum size and stabilizing catch."""

import warnings
from typing import Annotated

import typer

import assessment
from assessment.cli.common import (
    AsJson,
    Seed,
    Settings,
    SkipChecks,
    StockName,
    by_name,
    changes_of,
    load,
    numbers,
    print_json,
    print_notes,
    print_sheets,
    progress_bar,
    report,
    run_checks,
)


def per_recruit(
    stock: StockName,
    quota: Annotated[
        list[str] | None, typer.Option(metavar="FLEET=CATCH", help="Scale a fleet's F to a quota.")
    ] = None,
    effective_f: Annotated[
        list[str] | None, typer.Option(metavar="FLEET=F", help="Set a fleet's effective F.")
    ] = None,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Yield and spawning biomass per recruit, F0.1, Fmax and F at an SPR."""
    from assessment.figures import per_recruit as figures

    loaded = load(stock, settings, seed=seed)
    with progress_bar("Finding the current fishery"):
        result = assessment.per_recruit(
            loaded,
            quotas=by_name(quota, "--quota", "taiwan=20000"),
            effective_f=by_name(effective_f, "--effective-f", "taiwan=0.1"),
            checks=not skip_checks,
        )
    points = {"Asked for" if quota or effective_f else "Now": (result.fishery, result.rates)}
    sheets = {
        "Per recruit": figures.points(points | figures.best_points(loaded, result.plane, result.grid)),
        "Reference points (apical F)": figures.reference_points(loaded, result.reference_points),
    }
    report(result, sheets, as_json)


def selectivity(
    stock: StockName,
    known: Annotated[str, typer.Option(metavar="FLEET", help="The fleet whose selectivity is known.")],
    second: Annotated[
        str,
        typer.Option(metavar="FLEET|N,N,...", help="The other fleet's age table, or its fish at each age."),
    ],
    first: Annotated[
        str | None, typer.Option(metavar="N,N,...", help="The known fleet's fish; by default its age table.")
    ] = None,
    form: Annotated[str, typer.Option(metavar="normal|logistic")] = "normal",
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Derive a second fleet's selectivity from two age compositions."""
    from assessment.figures import gear as figures

    loaded = load(stock, settings, seed=seed)
    own = numbers(first.split(","), "--first", "0,5,20,12") if first else None
    other = (
        second
        if second in loaded.data.ages or "," not in second
        else numbers(second.split(","), "--second", "9,30,4,0")
    )
    found = assessment.derive_selectivity(loaded, known, own, other, form)
    assert loaded.biology is not None
    if as_json:
        points = [None if value != value else value for value in found.points.tolist()]
        print_json({"selectivity": found.parameters, "points": points, "r_squared": found.r_squared})
    else:
        print_sheets(
            figures.described(found), {"By age": figures.derived_sheet(loaded.biology.age_classes, found)}
        )


def minimum_size(
    stock: StockName,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """MSY for other sizes at 50% selection, under three values of M."""
    from assessment.figures import gear as figures

    result = assessment.minimum_size(load(stock, settings, seed=seed), checks=not skip_checks)
    run_checks(result)
    report(result, {"MSY": figures.sizes_sheet(result.by_mortality)}, as_json)


def stabilize(
    stock: StockName,
    from_fit: Annotated[
        bool, typer.Option("--from-fit", help="Take the inputs from the fitted model.")
    ] = False,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """The catch that holds the parental biomass where it is, by methods I, II and III."""
    from assessment.figures import stabilizing as figures

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as notes:
        result = assessment.stabilize(
            stock, changes_of(settings, seed=seed), from_fit=from_fit, checks=not skip_checks
        )
    print_notes(str(note.message) for note in notes or ())
    run_checks(result)
    sheets = {
        "Stabilizing catches": figures.overview(result),
        "Allocations": figures.chosen_allocations(result),
    }
    sheets |= {
        f"Change in the catch: {title}": figures.sensitivity_sheet(result, m)
        for m, title in figures.METHODS.items()
    }
    if result.settings.changes:
        sheets["With the changes made together"] = figures.together(result)
    report(result, sheets, as_json)
