"""One small problem in each input format, for the tests of the model and the readers."""

import csv
import io
import zipfile

from blife import Exponential, Fixed, Objective, Option, Problem, Subsystem, Weibull

PROBLEM = Problem(
    [
        Subsystem(
            "pump",
            [
                Option(
                    "standard",
                    Weibull(shape="1.2", scale=6000),
                    {"cost": "1200.5", "weight": 4},
                    common_cause="0.05",
                ),
                Option(
                    "Förderer", Weibull(shape="1.85", scale=12000), {"cost": 5, "weight": "5.25"}
                ),
            ],
            k=2,
            max_units=5,
        ),
        Subsystem(
            "valve",
            [
                Option("ball", Exponential(mtbf=175200), {"cost": 1, "weight": "0.125"}),
                Option("gate", Fixed(reliability="0.995"), {"cost": 2, "weight": 3}),
            ],
            mixing=False,
        ),
    ],
    Objective(alpha="0.1"),
    {"cost": 9000, "weight": 40},
)

CSV = """\
subsystem,option,law,k,max_units,mixing,shape,scale,mtbf,reliability,common_cause,cost,weight
pump,standard,weibull,2,5,true,1.2,6000,,,0.05,1200.5,4
pump,Förderer,weibull,2,5,true,1.85,12000,,,,5,5.25
valve,ball,exponential,1,,false,,,175200,,,1,0.125
valve,gate,fixed,1,,false,,,,0.995,,2,3
"""

TOML = """\
[objective]
alpha = 0.10

[budget]
cost = 9000
weight = 40

[[subsystem]]
name = "pump"
k = 2
max_units = 5

[[subsystem.option]]
name = "standard"
law = "weibull"
shape = 1.2
scale = 6000
common_cause = 0.05
uses = { cost = 1200.5, weight = 4 }

[[subsystem.option]]
name = "Förderer"
law = "weibull"
shape = 1.85
scale = 12000
uses = { cost = 5, weight = 5.25 }

[[subsystem]]
name = "valve"
mixing = false
option = [
  { name = "ball", law = "exponential", mtbf = 175200, uses = { cost = 1, weight = 0.125 } },
  { name = "gate", law = "fixed", reliability = 0.995, uses = { cost = 2, weight = 3 } },
]
"""


def workbook(edit=lambda sheet: None, text=CSV, convert=True):
    """The table as an xlsx file, with its numbers stored as numbers if they are to `convert`."""
    import openpyxl

    book = openpyxl.Workbook()
    book.active.title = "Parts"
    for row in csv.reader(io.StringIO(text)):
        book.active.append([float(c) if convert and c[:1].isdigit() else c or None for c in row])
    edit(book.active)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def repacked(content, change, part="xl/worksheets/sheet1.xml"):
    """The workbook with one part's XML changed."""
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name == part else old.read(name))
    return saved.getvalue()
