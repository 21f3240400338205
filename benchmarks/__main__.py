"""`python -m benchmarks` measures every speed and memory target. Run it on an idle machine."""

from benchmarks import advice, catch_at_age, diagnostics, isopleths, table7


def main() -> None:
    table7.main()
    diagnostics.main()
    isopleths.main()
    catch_at_age.main()
    advice.main()
    from benchmarks import browser  # only this part needs Playwright

    browser.main()


if __name__ == "__main__":
    main()
