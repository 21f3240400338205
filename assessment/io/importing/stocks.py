"""Several stocks that each have a file or a sheet of their own."""

from assessment.io.importing.draft import ALL_STOCKS, Answer, Options, Question
from assessment.io.importing.headings import Heading, names_a_fleet
from assessment.io.importing.offer import Offer
from assessment.io.names import fold


def one_stock_of(offers: list[Offer], options: Options) -> list[Offer]:
    """Less the tables of the stocks that were not picked. Until one is, the first stands."""
    whole = {offer.title: offer for offer in offers if _is_a_whole_stock(offer)}
    years = [{entry.key for column in offer.columns for entry in column.filled} for offer in whole.values()]
    if (
        len(whole) < 2
        or len(set.intersection(*years)) < 3
        or all(names_a_fleet(name, False) for name in whole)
    ):
        return offers
    chosen = next((name for name in (*whole, ALL_STOCKS) if fold(name) == fold(options.pick)), "")
    kept = whole.get(chosen, next(iter(whole.values())))
    answers = (*(Answer(name, name) for name in whole), Answer(ALL_STOCKS, "All, as parts of one stock"))
    text = f"Each of {len(whole)} tables has a catch and an index of its own. Which is to be assessed?"
    files = ", ".join(dict.fromkeys(offer.raw.file for offer in whole.values()))
    kept.questions.append(Question("pick", "", files, text, answers, chosen))
    if chosen == ALL_STOCKS:
        return offers
    kept.settings.setdefault("name", " ".join(kept.title.split())[:100])
    return [offer for offer in offers if offer is kept or offer.title not in whole]


def _is_a_whole_stock(offer: Offer) -> bool:
    headings = [Heading.of(column) for column in offer.columns] if None in offer.uses else []
    has_catch = any(heading.use == "catch" and heading.is_plain for heading in headings)
    return (
        has_catch and any(heading.use == "index" for heading in headings) and not Heading((offer.title,)).use
    )
