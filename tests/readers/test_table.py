"""Each table gives the clean file's problem, or a message that names the cause and the cell."""

import re
import unicodedata

import pytest
from samples import CSV, PROBLEM, TOML

HEADER, *ROWS = CSV.splitlines()
EUROPEAN = CSV.replace(",", ";").replace(".", ",")


def with_column(title, *cells):
    cells = (*cells, *[""] * (len(ROWS) - len(cells)))
    return "".join(f"{a},{b}\n" for a, b in zip([HEADER, *ROWS], [title, *cells], strict=True))


SAME = {
    "clean": CSV,
    "tabs": CSV.replace(",", "\t"),
    "semicolons and decimal commas": EUROPEAN,
    "semicolons and decimal points": CSV.replace(",", ";"),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CSV),
    "european thousands": EUROPEAN.replace("1200,5", "1.200,50 €").replace("12000", "12 000"),
    "english thousands": CSV.replace("1200.5", '"$1,200.50"').replace("175200", '"175,200"'),
    "scientific": EUROPEAN.replace("175200", "1,752E+05"),
    "letter case": CSV.replace(HEADER, HEADER.upper())
    .replace("weibull", "Weibull")
    .replace("true", "TRUE"),
    "spaces": CSV.replace(",", " ,\u00a0").replace("max_units", "Max  Units"),
    "spaces round quotes": CSV.replace("standard", ' "standard" '),
    "empty rows and columns": "\n,,,\n" + "".join(f",{r},,\n,,\n\n" for r in [HEADER, *ROWS]),
    "title": "Skid; parts, rev 3\nBy: engineering\n\n" + CSV,
    "subsystem once": CSV.replace("pump,Förderer,weibull,2,5,true", ",Förderer,weibull,,,"),
    "heading rows": CSV.replace("valve,ball", "valve\n,ball").replace("valve,gate", ",gate"),
    "interleaved": "\n".join([HEADER, ROWS[0], ROWS[2], ROWS[1], ROWS[3]]),
    "repeated header": "\n".join([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "totals and footnotes": CSV + "Total,,,,,,,,,,,1208.5,12.375\n\nAll prices are from 2024\n",
    "comment": CSV.replace("valve,ball", "# valves\nvalve,ball"),
    "placeholders": CSV.replace("false,,,175200", "no,-,n/a,175200"),
    "percentages": CSV.replace("0.995", "99.5%").replace("0.05", "5 %"),
    "percent heading": CSV.replace("reliability", "Reliability (%)").replace("0.995", "99.5"),
    "units": CSV.replace("cost", "Cost ($)")
    .replace("weight", "Weight [kg]")
    .replace("scale", "Scale（h）"),
    "units in cells": CSV.replace("175200", "20 years").replace("6000", "6000 h"),
    "units row": "\n".join([HEADER, ",,,-,-,,-,h,years,,,$,kg", *ROWS]).replace("175200", "20"),
    "greek": CSV.replace("shape", "β").replace("scale", "Eta (η)"),
    "notes": with_column("Notes", '"two lines,\nand a ""quote"""', "12"),
    "room": with_column("Location", "bay A", "roof"),
    "sizes": with_column("Size", "2 in", "50 mm"),
    "own unit in a column": with_column("Unit", "h", "hours", "h"),
    "approved": with_column("Approved", "Y", "Y", "Y", "Y"),
    "title with a time": "5-year plan (hours)\n" + CSV,
    "part numbers": with_column("Part no.", "1001", "1002", "1003", "1004"),
}


@pytest.mark.parametrize("case", SAME)
def test_same_problem(files, case):
    assert files.load("p.csv", SAME[case]) == PROBLEM


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("notes", 'ignored columns: "Notes"'),
        ("room", 'ignored columns: "Location"'),
        ("title", 'ignored rows: 1 "Skid; parts"'),
        ("totals and footnotes", '6 "Total", 8 "All prices'),
        ("units row", 'mtbf from "years" (times 8760)'),
        ("english thousands", '"175,200" as 175200, since cell G2 has "1.2"'),
    ],
)
def test_nothing_is_left_out_or_guessed_in_silence(files, case, words):
    files.load("p.csv", SAME[case])
    assert words in files.said


REFUSED = [
    (CSV.replace("1.85", "1,85"), "cell N3: the row has more cells"),
    (with_column("Notes").replace("5.25", "5,25"), "cell N3: the row has more cells"),
    (EUROPEAN.replace("1,85", "1.85"), 'cell G3, column "shape": "1.85" does not fit'),
    (CSV.replace("pump,För", "Pump,För"), 'cell A3: "Pump" is nearly "pump" of row 2'),
    (CSV.replace("pump,För", "pump.,För"), 'cell A3: "pump." is nearly "pump"'),
    (CSV.replace("pump,standard", ",standard"), "cell A2: is empty"),
    (
        CSV.replace("Förderer,weibull,2", "Förderer,weibull,3"),
        'cell D3, column "k": is 3, but row 2',
    ),
    (CSV.replace("Förderer", "standard"), "cell B3, .*duplicate option name"),
    (CSV.replace("Förderer,weibull", "Förderer,"), "cell C3, .*law: is missing"),
    (CSV.replace("5,5.25", ",5.25"), "cell L3, .*uses.cost: is missing"),
    (CSV.replace("0.995", "99.5"), "cell J5, .*0.995"),
    (CSV.replace("1.85", "NaN"), "cell G3, .*not a finite number"),
    (CSV.replace("1200.5", "1.2k"), "cell L3, .*not in the column's unit"),
    (CSV.replace("1200.5", "$12").replace(",5,5.25", ",€5,5.25"), "cell L3, .*unit"),
    (CSV.replace("scale", "alpha"), "cell H2, .*ambiguous.*scale"),
    (CSV.replace("scale", "λ"), "cell H2, .*ambiguous.*pseudo_scale"),
    (CSV.replace("shape", "eta"), "row 2|cell [GH]2, .*both give scale"),
    (CSV.replace("weight", "Cost"), "cell M1, .*duplicates column L"),
    (CSV.replace(",k,", ",k (failures allowed),"), "cell D1, .*must work"),
    (CSV.replace("option,", "part,"), "row 1: .*--rows parts or --rows options"),
    (CSV.replace("valve,ball", "filter\nvalve,ball"), 'subsystem "filter", option: give at least'),
    (CSV + "filter\n", 'subsystem "filter", option: give at least'),
    (with_column("Notes", '"open', "x", "y", 'closed"'), "cell N2: seems to hold the rows below"),
    (with_column("Notes", '"open'), "row 2: is not valid CSV"),
    (with_column("Unit", "h", "h", "y"), "cell N4: .*unit"),
    (with_column("Basis", "years", "years"), "cell N2: .*unit"),
    (with_column("Weight unit", "kg", "kg", "lb"), "cell N4: .*unit"),
    ("All lives in years\n" + CSV, "cell A1: .*--time-unit"),
    (",,,,,,,Life (days)\n" + CSV, "cell H1: .*--time-unit"),
    (CSV + "\nNote: MTBF in years\n", "cell A7: .*--time-unit"),
    (CSV + "Source selector,relay,,1,,,,,500,,,1,1\n", "cell C6, .*law: is missing"),
    (HEADER, "row 1: has no parts"),
    ("a,b\n1,2\n", 'found no header row .*begins "a"'),
]


@pytest.mark.parametrize(("text", "pattern"), REFUSED, ids=[pattern for _, pattern in REFUSED])
def test_refused_at_its_cell(files, text, pattern):
    assert re.search(pattern, files.refusal("p.csv", text))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("common_cause", "comon cause"),
        ("max_units", "max unit"),
        ("max_units", "Max units allowed"),
        ("mixing", "mixng"),
        ("mtbf", "MTFB"),
        ("shape", "shpae"),
        ("max_units", "Max"),
        ("max_units", "Max qty"),
        ("common_cause", "Common mode factor"),
    ],
)
def test_a_misspelt_column_is_a_question(files, old, new):
    text = CSV.replace(f",{old},", f",{new},")
    message = files.refusal("p.csv", text)
    assert f'--column "{new}={old}"' in message and f'--column "{new}=ignore"' in message
    assert files.load("p.csv", text, column={new: old}) == PROBLEM


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("common_cause", "Common cause fraction"),
        ("common_cause", "commoncause"),
        ("k", "k out of n"),
        ("k", "Voting"),
        ("k", "Qty required"),
        ("shape", "Weibull slope"),
        ("mtbf", "Predicted MTBF"),
        ("mtbf", "Mean time between failures"),
        ("scale", "Char. life"),
        ("law", "Failure distribution"),
    ],
)
def test_a_trades_own_name_for_a_column(files, old, new):
    assert files.load("p.csv", CSV.replace(f",{old},", f",{new},")) == PROBLEM


@pytest.mark.parametrize(
    ("title", "cell", "meant"),
    [
        ("gamma", "500", "location"),
        ("Threshold (h)", "500", "location"),
        ("t0", "500", "location"),
        ("Standby", "cold", "redundancy"),
        ("Layout", "2oo3", "k"),
    ],
)
def test_another_tools_word_is_not_passed_over(files, title, cell, meant):
    text = f"subsystem,option,law,eta,beta,cost,{title}\npump,a,weibull,9000,2,1,{cell}\n"
    assert f'--column "{title}={meant}"' in files.refusal("p.csv", text)


def test_all_faults_come_together_and_once(files):
    text = CSV.replace("1.2,", "x,").replace("12000", "-1").replace("gate,fixed", "gate,fixd")
    lines = files.refusal("p.csv", text, alpha="10").splitlines()
    assert [re.split("[,:]", line)[0] for line in lines] == [
        "--alpha",
        "cell G2",
        "cell H3",
        "cell C5",
    ]


@pytest.mark.parametrize(("delimiter", "typed"), [(";", "6.000"), (";", "6,000"), (",", '"6,000"')])
def test_a_number_with_two_readings_needs_the_decimal_mark(files, delimiter, typed):
    text = "subsystem,option,law,mtbf,cost,weight\na,b,exponential,X,1,1"
    text = text.replace(",", delimiter).replace("X", typed)
    assert re.match("cell D2, .*ambiguous.*--decimal", files.refusal("p.csv", text))
    for mark in ".,":
        law = files.load("p.csv", text, decimal=mark).subsystems[0].options[0].law
        assert law.mtbf == (6 if mark in typed else 6000)


@pytest.mark.parametrize("name", ["Total pressure probe", "Source", "#2 valve"])
def test_a_subsystems_heading_is_not_taken_for_a_note(files, name):
    problem = files.load("p.csv", SAME["heading rows"].replace("valve", name))
    assert [s.name for s in problem.subsystems] == ["pump", name]


def test_a_unit_in_the_title_is_settled_by_the_flag(files):
    assert files.load("p.csv", "All lives in years\n" + CSV, time_unit="y").time_unit == "y"


def test_one_name_in_two_unicode_forms_is_one_subsystem(files):
    text = CSV.replace("pump", "Kühler", 1).replace("pump", unicodedata.normalize("NFD", "Kühler"))
    assert [s.name for s in files.load("p.csv", text).subsystems] == ["Kühler", "valve"]


def test_resources_take_the_spelling_of_their_flag_and_others_are_added_up(files):
    problem = files.load("p.csv", SAME["units"], budget={"COST": 9000})
    assert problem.resources == ("COST", "weight")
    assert "no budget: weight" in files.said


HAND_TYPED = "subsystem,option,law,mtbf,cost,weight,notes\nfan,a,exponential,900,2,3\n"


@pytest.mark.parametrize(
    ("row", "pattern"),
    [
        ("6,000,12,4", 'cell D3: "6,000" may be one number'),
        ("6,500,12,4", 'cell D3: "6,500" may be one number'),
        ("900,$1,250.50,4", r'cell E3: "\$1,250.50" may be one number'),
        ("6,000,12", 'cell D3: "6,000" may be one number'),
    ],
)
def test_a_split_number_in_a_row_no_longer_than_the_header(files, row, pattern):
    assert re.search(pattern, files.refusal("p.csv", f"{HAND_TYPED}fan,b,exponential,{row}\n"))


@pytest.mark.parametrize("row", ["6,500,12", "6,500,12,in stock", "6.0,500,12,4"])
def test_neighbours_that_only_look_like_one_number(files, row):
    option = files.load("p.csv", f"{HAND_TYPED}fan,b,exponential,{row}\n").subsystems[0].options[1]
    assert (option.law.mtbf, option.uses["cost"], option.uses["weight"]) == (6, 500, 12)


@pytest.mark.parametrize("zero", ["$ -", "$-   ", "-   €"])
def test_an_accounting_format_shows_zero_as_a_dash(files, zero):
    problem = files.load("p.csv", f"{HAND_TYPED}fan,b,exponential,800,{zero},1\n")
    assert problem.subsystems[0].options[1].uses["cost"] == 0


def test_a_weibull_mttf_is_its_mean(files):
    law = files.load("p.csv", CSV.replace("scale", "MTTF")).subsystems[0].options[0].law
    assert (law.mean, law.scale) == (6000, None)


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_spaces_inside_a_quoted_cell_are_kept(files, delimiter):
    name = f'3" {delimiter} 4" \n"x" y'
    quoted = '"' + name.replace('"', '""') + '" '
    text = CSV.replace(",", delimiter).replace("standard", quoted)
    assert files.load("p.csv", text).subsystems[0].options[0].name == name


def test_full_width_letters(files):
    def wide(text):
        return "".join(chr(ord(c) + 0xFEE0) for c in text)

    text = CSV
    for word in ("weibull", "exponential", "mtbf", "cost", "false", "1.85"):
        text = text.replace(word, wide(word))
    assert files.load("p.csv", text) == PROBLEM
    assert files.load("p.toml", TOML.replace('"weibull"', f'"{wide("Weibull")}"')) == PROBLEM


@pytest.mark.parametrize("line", ["a note", "Revision,7", "Name,Role"])
def test_a_header_too_far_down_names_the_limit(files, line):
    assert files.load("p.csv", f"{line}\n" * 99 + CSV) == PROBLEM
    assert re.search("limit of (the first )?100", files.refusal("p.csv", f"{line}\n" * 100 + CSV))
