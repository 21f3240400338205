"""`python -m benchmarks` measures every speed and memory target. Run it on an idle machine."""

from benchmarks import (
    advice,
    cases,
    catch_at_age,
    diagnostics,
    isopleths,
    job_costs,
    scale,
    slowest_requests,
    state_space,
    table7,
    year_classes,
)


def main() -> None:
    table7.main()
    scale.main()
    diagnostics.main()
    isopleths.main()
    catch_at_age.main()
    year_classes.main()
    state_space.main()
    advice.main()
    cases.main()
    job_costs.main()
    slowest_requests.main()
    from benchmarks import browser, load  # only these parts need Playwright

    browser.main()
    load.main()


if __name__ == "__main__":
    main()
