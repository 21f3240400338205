"""A stock from the files that its scientist already has."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.archive import check_upload_size, is_zip, unzip
from assessment.io.assembly import assemble_stock
from assessment.io.importing.aspic import is_aspic, read_aspic
from assessment.io.importing.biology import is_by_age, read_biology
from assessment.io.importing.building import build_draft
from assessment.io.importing.draft import Choice, Draft, Options, Question
from assessment.io.importing.offer import Offer
from assessment.io.importing.other_formats import refuse_known_format, synthesis_data_file, without_companions
from assessment.io.importing.spreadsheets import read_sheet
from assessment.io.importing.synthesis import is_synthesis, read_synthesis
from assessment.io.layout import NO_TABLE
from assessment.io.raw import check_cell_count
from assessment.io.reader import is_binary_table, read_raw
from assessment.io.sources import (
    Source,
    choose_stock_file,
    folder_source,
    memory_source,
    read_file,
    visible_files,
)
from assessment.io.text import decode_text

__all__ = ["Choice", "Draft", "Options", "Question", "read_files", "read_paths"]

# The files are read again for each answer, which is worth while only up to these.
_MOST_TRIALS = 24
_TRIAL_BYTES = 1_000_000


def read_files(files: Mapping[str, bytes], options: Options | None = None) -> Draft:
    """Understand files of any known format, by their content. Whatever is wrong is in the draft."""
    options = options or Options()
    try:
        if not files:
            raise InputError(Problem("", "There is no file to read.", "Give a table of catch and index."))
        check_upload_size(sum(map(len, files.values())), ", ".join(list(files)[:5]))
        opened = _unpacked(files)
        if any(name.lower().endswith(".toml") for name in opened):
            return _read_stock(memory_source(opened, ", ".join(list(files)[:5])), options)
        return _with_totals(_data_files(opened), options)
    except InputError as error:
        return Draft(problems=error.problems)


def read_paths(paths: Iterable[str | Path], options: Options) -> Draft:
    """As `read_files`. A folder stands for its files, and a stock file brings its tables."""
    try:
        files = [file for path in map(Path, paths) for file in (_files_in(path) if path.is_dir() else [path])]
        if stock_files := {file.name: file for file in files if file.suffix.lower() == ".toml"}:
            return _read_stock(folder_source(stock_files[choose_stock_file(stock_files, "")]), options)
        names = [file.name for file in files]
        shown = {file.name if names.count(file.name) == 1 else file.as_posix(): file for file in files}
        wanted = _wanted(shown, lambda name: read_file(shown[name], str(shown[name])))
        return read_files({name: read_file(shown[name], str(shown[name])) for name in wanted}, options)
    except InputError as error:
        return Draft(problems=error.problems)


def _files_in(folder: Path) -> list[Path]:
    """Those of its only subfolder, if it has none of its own."""
    entries = sorted(folder.glob("[!.]*"))
    if len(entries) == 1 and entries[0].is_dir() and not entries[0].is_symlink():
        return _files_in(entries[0])
    return list(filter(Path.is_file, entries))


def _wanted(names: Collection[str], read: Callable[[str], bytes]) -> list[str]:
    """All, but of a Stock Synthesis model only the data file."""
    data_file = synthesis_data_file(names, read)
    return [data_file] if data_file else without_companions(names)


def _data_files(files: dict[str, bytes]) -> dict[str, bytes]:
    return {name: files[name] for name in _wanted(files, files.__getitem__)}


def _with_totals(files: dict[str, bytes], options: Options) -> Draft:
    """The draft, with the total catch that each answer to an open question would give."""

    def drafted(answers: Options) -> Draft:
        return build_draft(*_read_each(files, answers), answers)

    draft = drafted(options)
    trials = min(_MOST_TRIALS, _TRIAL_BYTES // (sum(map(len, files.values())) + 1))
    questions = []
    for question in draft.questions:
        if not question.chosen and question.may_move_the_catch and len(question.answers) <= trials:
            trials -= len(question.answers)
            totals = [
                drafted(options.answering(question.topic, question.name, answer.value)).total_catch
                for answer in question.answers
            ]
            if len(set(totals)) > 1 or question.topic in ("weight", "pick"):
                answers = (replace(a, total_catch=t) for a, t in zip(question.answers, totals, strict=True))
                question = replace(question, answers=tuple(answers))
        questions.append(question)
    return replace(draft, questions=tuple(questions))


def _unpacked(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Each zip gives way to its files. A workbook stays whole."""
    opened: dict[str, bytes] = {}
    unpacked = 0
    for name, content in files.items():
        members = unzip(content, name) if is_zip(content) else {}
        unpacked += sum(map(len, members.values()))
        limits.UNPACKED_MB.check(unpacked / limits.MEGABYTE, name)
        whole = not is_zip(content) or "[Content_Types].xml" in members or "mimetype" in members
        for path, data in ({name: content} if whole else visible_files(members)).items():
            if path in opened:
                raise InputError(Problem(name, f"A second file is called {path}.", "Give it once."))
            if not whole and is_zip(data):  # a workbook in a zip unpacks in its turn
                unpacked += sum(map(len, unzip(data, path).values()))
                limits.UNPACKED_MB.check(unpacked / limits.MEGABYTE, name)
            opened[path] = data
    limits.FILES.check(len(opened), ", ".join(list(files)[:5]))
    return opened


def _read_stock(source: Source, options: Options) -> Draft:
    notes: list[str] = []
    stock = assemble_stock(source, options.changes, notes, options.decimal)
    return Draft(
        stock, stock.data.catch, stock.data.index, notes=tuple(notes), name=stock.name, unit=stock.unit
    )


def _read_each(files: dict[str, bytes], options: Options) -> tuple[list[Offer], list[Problem], list[Problem]]:
    """The offers, why some tables gave none, and why some files could not be read at all."""
    offers: list[Offer] = []
    unread: list[Problem] = []
    faults: list[Problem] = []
    cells = 0
    for name, content in files.items():
        sheets = []
        try:
            refuse_known_format(content, name)
            text = "" if is_binary_table(content) else decode_text(content, name)
            if is_aspic(text) or is_synthesis(text):
                cells += len(text.split(maxsplit=limits.CELLS.value))
                check_cell_count(cells, name)
                offers += (read_aspic if is_aspic(text) else read_synthesis)(text, name)
            else:
                sheets = read_raw(content, name)
        except InputError as error:
            faults += error.problems
        check_cell_count(cells := cells + sum(len(row.cells) for raw in sheets for row in raw.rows), name)
        for raw in sheets:
            try:
                if is_by_age(raw):
                    offers.append(read_biology(raw, options.decimal, options.choices))
                else:
                    offers += read_sheet(raw, options)
            except InputError as error:
                # A sheet of prose can be passed over, but not a table that is too large or malformed.
                (unread if error.problems[0].what.startswith(NO_TABLE) else faults).extend(error.problems)
        limits.COLUMNS.check(sum(len(offer.uses) or 1 for offer in offers), name)
    return offers, unread, faults
