"""One small invented stock, written in every format that can be imported."""

YEARS = range(2001, 2011)
TRAWL = [120.5, 340, 560, 810, 950, 1020, 990, 870, 700, 640]
LINE = [0, 0, 15, 30, 42.5, 60, 75, 70, 66, 61]
SURVEY = [9.8, 9.9, 9.1, 8.2, None, 6.4, 5.1, 4.9, 4.2, 4.4]
ROWS = list(zip(YEARS, TRAWL, LINE, SURVEY, strict=True))
OBSERVED = [(year, value) for year, value in zip(YEARS, SURVEY, strict=True) if value]


def table(header, rows, delimiter=","):
    lines = [header.split(","), *(["" if cell is None else str(cell) for cell in row] for row in rows)]
    return "".join(delimiter.join(line) + "\n" for line in lines).encode()


CATCH = table("Year,trawl,line", (row[:3] for row in ROWS))
ONE_TABLE = table("year,catch trawl,catch line,survey cpue", ROWS)
JABBA = {
    "catchDEMO.csv": CATCH,
    "cpueDEMO.csv": table("Yr,survey", zip(YEARS, SURVEY, strict=True)),
    "seDEMO.csv": table("Yr,survey", ((year, 0.2) for year, _ in OBSERVED)),
}
CONTINUUM = {
    "Catches.csv": CATCH,
    "Index.csv": table(
        "Year,Month,Fleet,Index,CV,Label",
        [
            *((year, 7, 3, value, 0.2, "survey " if year > 2001 else "pilot") for year, value in OBSERVED),
            (-2005, 7, 3, 99, 0.2, "survey"),
        ],
    ),
    "Ages.csv": table(
        "Year,Month,Fleet,Sex,Ageing_error,Lbin_low,Lbin_hi,Nsamps,0,1,2",
        [
            (2004, 7, 2, 1, 1, -1, -1, 10, 1, 4, 5),
            (2004, 7, 2, 2, 1, -1, -1, 20, 2, 8, 10),
            (2005, 7, 2, 0, 1, -1, -1, 30, 0, 0, 0),
            (2006, 7, 3, 0, 1, -1, -1, 12, 6, 4, 2),
        ],
    ),
}


def _lines(*lines):
    return "".join(f"{line}\n" for line in lines).encode()


ASPIC = _lines(
    'FIT ## run type\n"Demo # stock"\nLOGISTIC YLD SSE\n2\n0\n0 1000\n1d-8\n3d-8 6\n1d-4 12\n8.0\n1.0',
    "3 ## series\n1 1 1\n0.9 ## B1/K\n500\n5000\n1e-3 1e-3 1e-3\n0 1 1 1 1 1\n10 9000\n100 90000\n12345\n10",
    '"trawl"\nCC',
    *(f"  {year} -1 {trawl:.4E}" for year, trawl, _, _ in ROWS),
    '"line"\nCE',
    *(f"  {year} {2 * line} {line}" for year, _, line, _ in ROWS),
    '"survey"\nI1',
    *(f"  {year} {survey or -9}" for year, _, _, survey in ROWS),
)
SYNTHESIS = _lines(
    "#V3.30.21\n#C demo\n2001#first\n2010\n2\n6 6\n2\n1\n2\n3 # oldest\n1\n4",
    "1 -1 1 1 0 trawl\n1 -1 1 1 0 line\n3 1 1 2 0 survey\n1 -1 1 2 0 anglers",
    "-999 1 1 0 0.01",
    *(f"{year} {season} 1 {trawl / 2} 0.01" for year, trawl, _, _ in ROWS for season in (1, 2)),
    *(f"{year} 1 2 {line} 0.01" for year, _, line, _ in ROWS if line),
    "2005 1 4 77 0.01\n2011 1 1 500 0.01\n-9999 0 0 0 0\n1 1 0 0\n2 1 0 0\n3 1 0 0\n4 0 0 0",
    *(f"{year} 7 3 {value} 0.2#row" for year, value in OBSERVED),
    "2005 7 -3 99 0.2\n-9999 1 1 1 1",
    "1 # discards\n1 2 -1\n2004 7 1 0.1 0.05\n-9999 0 0 0 0",
    "1 # mean size\n30\n2004 7 1 0 2 1.5 0.1\n-9999 0 0 0 0 0 0",
    "3\n2\n10 20\n1",
    *["0 1e-7 0 0 0 0 1"] * 4,
    "2\n10 20\n2004 7 1 3 0 10 1 2 3 4\n-9999 0 0 0 0 0 0 0 0 0",
    "3\n0 1 2\n1\n0.5 1.5 2.5 3.5\n0.1 0.1 0.1 0.1",
    *["0 1e-7 0 0 0 0 1"] * 4,
    "1\n2004 7 2 3 0 1 -1 -1 30 1 4 5 2 8 10\n2004 7 1 3 0 1 10 10 5 1 1 1 1 1 0",
    "-9999 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n0\n0\n999",
)
