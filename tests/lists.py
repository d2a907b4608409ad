"""Parts lists as engineers keep them, and the command run on one as a user would run it."""

import contextlib
import io
import json
import re
import shlex
from pathlib import Path
from typing import NamedTuple

from blife.cli import main

YEAR = 8760
_FLAG = (
    r"""--column (?:"[^"]*"|'[^']*')|--(?:skip|keep)-rows [\d,-]*\d|--(?:rows|law|time-unit) \w+"""
)
_FLAG += r"|--confidence \d+%"


class Answer(NamedTuple):
    status: int
    data: dict | None
    err: str

    @property
    def said(self):
        """Everything that a user is told beside the figures."""
        data = self.data or {}
        return "\n".join([self.err, *data.get("assumptions", ()), *data.get("warnings", ())])

    @property
    def offers(self):
        """Each way to go on. Flags that only a space parts are one way."""
        ways = re.findall(rf"(?:{_FLAG})(?: (?:{_FLAG}))*", self.said)
        return [shlex.join(shlex.split(way)) for way in dict.fromkeys(ways)]


def ask(folder, text, flags="", command="evaluate"):
    """A table's rows are parted by " ; " or by line ends."""
    path = Path(folder) / "parts.csv"
    path.write_text(text.replace(" ; ", "\n") + "\n", "utf-8")
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([command, str(path), "--json", *shlex.split(flags)])
    data = json.loads(out.getvalue()) if out.getvalue() else None
    return Answer(status, data, err.getvalue().replace(f"{path}: ", ""))


# Each list with the sum of its parts' rates, in failures per million hours.
RATES = {
    "no law": ("Equipment,MTBF (h) ; fan,50000 ; pump,20000", 70),
    "one column": ("MTBF (h) ; 50000 ; 20000", 70),
    "unknown names": ("Gizmo,FPMH ; a,3 ; b,4", 7),
    "in words": ("Asset,Mean Time Between Failures (days) ; a,1000", 1e6 / 24000),
    "joined words": ("PartName,FailureRate (FIT),Qty ; a,250,4", 1),
    "unit without brackets": ("Item,Predicted MTBF hrs ; a,250000", 4),
    "unit in the name": ("part,mtbf_years ; a,10", 1e5 / YEAR),
    "method in the name": ("Module,MTBF Telcordia (h) ; a,500000", 2),
    "conditions": ('Module,"MTBF (hours, 25 °C)" ; a,500000', 2),
    "rate per million": ("Part,Failures per 10^6 hours,Count ; a,2.5,2", 5),
    "rate with a power": ("Part,λp (10⁻⁶/h),N ; a,2.5,2", 5),
    "rate in e notation": ("Part,Failure rate (1E-06/h) ; a,2.5", 2.5),
    "rate per year": ("Part,Failures per year ; a,0.876", 100),
    "german": ("Bauteil;Anzahl;Ausfallrate (FIT)\nDiode;4;1,5\nRelais;2;47", 0.1),
    "unit in a column": ("Part,MTBF,Unit ; a,2,years ; b,10000,h", 100 + 5e5 / YEAR),
    "units in a row": ("Part,Qty,Failure rate ; ,,FIT ; a,2,500", 1),
    "units in cells": ("Part,Qty,Life data MTBF (h) ; a,2 pcs,500000 ; b,x3,1000000", 7),
    "comment header": ("# east line ; # name,mtbf (h) ; a,50000 ; # spare ; b,20000", 70),
    "comment with a label": ("// Fields: Component,FIT,Qty ; a,500,2", 1),
    "title block": ("MTBF prediction ; Project,X1 ; Target MTBF,9000 ;  ; Part,FIT ; a,2000", 2),
    "markdown": ("| Part | FIT |\n|---|---|\n| a | 2000 |", 2),
    "strange columns": ("No.,Fit,Shape,Location,Part,Volts,FPMH ; 1,yes,round,101,a,5,3", 3),
    "a year of installation": ("Part,Installed,FPMH ; a,1998,3 ; b,2019-03-01,4", 7),
    "other rates": ("Unit,Flow rate (l/s),Heat rate,Data rate,MTTF (h) ; G1,5,9,9,1000", 1000),
    "blank hierarchy": (
        "System,Assembly,Part,No. of units,FPMH ; A,x,p,1,1 ; ,,q,2,2 ; ,y,p,3,4 ; B,,r,1,8",
        25,
    ),
    "heading rows": ("Assembly,Part,Qty,FPMH ; PSU,,, ; ,fan,2,3 ; CPU,,, ; ,fan,1,4", 10),
    "section titles": ("Part,Qty,FPMH ; Capacitors ; C1,2,3 ; C2,1,1 ; Diodes ; D1,1,4", 11),
    "total": ("Part,FPMH ; a,3 ; b,4.5 ; Total,7.5", 7.5),
    "stale total": ("Part,FPMH ; a,3 ; b,4.5 ; GRAND TOTAL:,9", 7.5),
    "total first": ("Part,FPMH ; System,7.5 ; a,3 ; b,4.5", 7.5),
    "total in another column": ("Part,Qty,FPMH ; a,2,3 ; b,1,4 ; ,Total,10", 10),
    "total with no name": ("Part,Qty,FPMH ; a,2,3.1 ; b,1,4.2 ; ,3,10.4", 10.4),
    "system MTBF": ("Part,MTBF (h) ; a,50000 ; b,20000 ; System,14286", 70),
    "summary rows": ("Part,FPMH ; a,3 ; b,4 ; Total,7 ; MTBF (h),142857 ;  ; Checked by QA", 7),
    "subtotals": (
        "Area,Part,FPMH ; A,p,1.5 ; ,q,2 ; A total,,3.5 ; B,r,4 ; ,Subtotal,4 ; Total,,7.5",
        7.5,
    ),
    "rolled-up assemblies": ("Assembly,Part,FPMH ; A,,3.5 ; ,p,1.5 ; ,q,2 ; B,,8", 11.5),
    "indented": ("Level,Name,Qty,FPMH ; 0,box,1,9 ; 1,PSU,1,5 ; 2,fan,2,2.5 ; 1,CPU,1,4", 9),
    "outline numbers": ("Item,Description,FPMH ; 1,PSU, ; 1.1,fan,2 ; 1.2,fuse,1 ; 2,CPU,4", 7),
    "a part called total": ("Part,FPMH ; Total pressure probe,1 ; pump,9 ; Sum amplifier,2", 12),
    "a part that is a sum by chance": ("Part,FPMH ; a,10 ; b,20 ; c,30", 60),
    "total of options": ("Subsystem,Option,FPMH ; a,x,3 ; b,y,4 ; Total,,7", 7),
    "not fitted": ("Ref,Qty,FPMH ; R1,0,5 ; R2,DNP, ; R3,2,1", 2),
    "commented out": ("Part,FPMH ; a,3 ; # b,4 ; #2 valve,1", 4),
    "rate of zero": ("Part,FIT,MTBF (h) ; pad,0,#DIV/0! ; chip,2000,500000", 2),
    "unit and total rates": ("Part,Qty,Unit FIT,Total FIT ; a,4,250,1000 ; b,1,3000,3000", 4),
    "total rates alone": ("Part,Qty,Total FIT ; a,4,1000 ; b,1,3000", 4),
    "rate and its MTBF": ("Part,FPMH,MTBF (h) ; a,33.33,30000", 100 / 3),
    "MTBF of the whole row": ("Part,Qty,FPMH,MTBF (h) ; a,4,2.5,100000", 10),
    "parts count": ("Part type,Quantity,λg (FPMH),πQ ; resistor,100,0.01,3 ; IC,2,0.5,2", 5),
    "parts count with its product": ("Part,N,λb (FIT),πQ,πE,λp (FIT) ; a,2,100,2,2.5,500", 1),
    "quantity required": ("Part,Qty required,FIT ; a,4000,1", 4),
    "a large lot": ("Designator,Qty,MTBF (h) ; R1-R9000,9000,3e9", 3),
    "quantity per assembly": ("Item,QTY/ASSY,FPMH ; R,4,1 ; C,12,0.5", 10),
    "quantities in words": ("Item,Qty,FPMH ; a,x2,1 ; b,3 sets,2", 8),
    "N lambda": ("Item,Qty,Nλ (FPMH) ; R,4,4 ; C,12,6", 10),
    "rates for all units": ("Item,Qty,FIT (all units) ; R,4,4000", 4),
    "total above the heading": (",,Total ; Item,Qty,FPMH ; a,4,4 ; b,2,6", 10),
    "spares above the heading": (",,Spare ; Item,Qty,Qty,FPMH ; a,4,1,1", 4),
    "a total with no unit": ("Item,Qty,FIT,Total failure rate ; R,4,250,1000", 1),
    "millions of hours": ("Item,MTBF (millions of hours) ; a,2", 0.5),
    "a confidence level": ("Item,FIT (60% CL) ; a,2000", 2),
    "parents": ("Item,Parent,FPMH ; PSU,,4 ; CPU,,6 ; C1,PSU,3 ; U1,CPU,6 ; C2,PSU,1", 10),
    "indented by dashes": ("Item,FPMH ; PSU,4 ; - fan,3 ; - fuse,1 ; CPU,5", 9),
    "control numbers": ("LCN,Name,FPMH ; A,box,4 ; A01,fan,3 ; A02,fuse,1 ; B,CPU,5", 9),
    "a sum with no quantity": ("Item,Qty,FPMH ; a,2,1 ; b,1,3 ; Radar,,5", 5),
    "marked as not fitted": ("Item,Qty,FPMH,Value ; a,4,1,10k ; c,1,5,DNP", 4),
    "one part to a section": ("Item,Qty,FPMH ; Power,, ; a,1,4 ; Logic,, ; b,1,6", 10),
    "failed units": ("Item,Qty tested,Qty failed,Test hours ; a,50,2,1e6", 2),
    "near the limit on units": ("Item,Qty,FIT ; LED,2000,1", 2),
    "AFR": ("Model,Drive count,AFR (%) ; d,10,0.876", 10),
    "AFR as a fraction": ("Model,afr ; d,0.00876", 1),
    "drive days": ("Model,Drive days,Drive failures,AFR ; d,250000,6,0.88%", 1),
    "hours and failures": ("Pump,Hours in service,No. of failures ; a,400000,2", 5),
    "B10d": ("Device,B10d (million cycles),nop ; switch,2,175200", 1),
    "B10d by the day": ("Device,B10d,Operations per day ; switch,2000000,480", 1),
    "MTTFd": ("Device,MTTFd [years] ; relay,100", 1e4 / YEAR),
}
