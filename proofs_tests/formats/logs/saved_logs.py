"""One small log, in the forms in which people and programs save it."""

import bz2
import codecs
import gzip
import json
import lzma
from fractions import Fraction as F

ROWS = [(F("2.5"), F("7.5"), F("24.5")), (F(-3), F("0.001"), F("1138.25"))]
CLEAN = "x1,x2,value\n2.5,7.5,24.5\n-3,0.001,1138.25\n"
_GERMAN = CLEAN.replace(",", ";").replace(".", ",")
_VALUES = [[2.5, 7.5, 24.5], [-3, 0.001, 1138.25]]
_COLUMNS = dict(zip(("x1", "x2", "value"), zip(*_VALUES, strict=True), strict=True))
_RECORDS = [dict(zip(_COLUMNS, row, strict=True)) for row in _VALUES]

SAME_ROWS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "bars": CLEAN.replace(",", " | "),
    "semicolons and points": CLEAN.replace(",", ";"),
    "semicolons and decimal commas": _GERMAN,
    "tabs and decimal commas": _GERMAN.replace(";", "\t"),
    "quoted decimal commas": 'x1,x2,value\n"2,5","7,5","24,5"\n-3,"0,001","1138,25"\n',
    "thousands": CLEAN.replace("1138.25", '"1,138.25"'),
    "German thousands": _GERMAN.replace("1138", "1.138"),
    "French thousands": _GERMAN.replace("1138", "1\u202f138"),
    "Excel's separator line": "sep=;\r\n" + _GERMAN.replace("\n", ";\r\n"),
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "legacy code page": ("Größe der Fläche\n" + _GERMAN).encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line feed": CLEAN.strip(),
    "title": "Run 7 of 12, March 2024,,\n\n" + CLEAN,
    "title that names the variables": "Scan of x1 x2\n" + CLEAN.replace(",", " "),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "comments": "# " + CLEAN.replace("\n", "\n# restarted\n"),
    "repeated header": CLEAN.replace("-3", "x1,x2,value\n-3"),
    "letter case and padding": CLEAN.replace("x1,x2,value", " X1 , X2 , Value "),
    "other order": 'value,x2,note,x1\n24.5,7.5,"two\nlines",2.5\n1138.25,0.001,,-3\n',
    "Fortran": "x1 x2 f\n 2.5D0 .75d+01 2.45D+1\n-3. 1.0D-3 1.13825E+003\n",
    "fractions and a true minus": "x1,x2,value\n5/2,15/2,49/2\n−3,1/1000,4553/4\n",
    "NumPy's repr": CLEAN.replace("24.5", "np.float64(24.5)"),
    "no header": "2.5 7.5 24.5\n-3 0.001 1138.25\n",
    "no header, a title": "Results\n2.5,7.5,24.5\n-3,0.001,1138.25\n",
    "no header, decimal commas": "2,5 7,5 24,5\n-3 0,001 1138,25\n",
    "JSON Lines": '{"x1": 2.5, "x2": 7.5, "y": 24.5}\n\n{"y": "1138.25", "x2": 1e-3, "x1": -3}',
    "JSON lists": '{"x": [2.5, 7.5], "y": 24.5}\n{"x": [-3, 0.001], "y": 1138.25}\n',
    "units below the header": CLEAN.replace("value\n", "value\nm/s,1/s,[-]\n"),
    "two header rows": "value,config,config\n,x1,x2\n24.5,2.5,7.5\n1138.25,-3,0.001\n",
    "two header rows, merged": "value,config,\n,x1,x2\n24.5,2.5,7.5\n1138.25,-3,0.001\n",
    "a comment sign in a quoted cell": (
        'x1,x2,log,value\n2.5,7.5,"a\n# b",24.5\n# real comment "\n-3,0.001,,1138.25\n'
    ),
    "row names without a header cell": "x1,x2,value\n0,2.5,7.5,24.5\n1,-3,0.001,1138.25\n",
    "R's row names": '"x1" "x2" "value"\n"7" 2.5 7.5 24.5\n"3" -3 0.001 1138.25\n',
    "commas in the header only": "# x1,x2,value\n2.5 7.5 24.5\n-3 0.001 1138.25\n",
    "colour codes": CLEAN.replace("24.5", "\x1b[35m24.5\x1b[39m"),
    "Markdown": "|x1|x2|value|\n|---:|---:|---:|\n|2.5|7.5|24.5|\n|-3|0.001|1138.25|\n",
    "arrays of one number": CLEAN.replace("24.5", "[24.5]").replace("-3", "tensor(-3.)"),
    "gzip": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "JSON records": json.dumps(_RECORDS),
    "JSON records, indented": json.dumps(_RECORDS, indent=2),
    "JSON records, one a line": json.dumps(_RECORDS).replace("}, ", "},\n"),
    "JSON records under a key": json.dumps({"study": "a", "trials": _RECORDS}, indent=2),
    "JSON records in a fence": f"```json\n{json.dumps(_RECORDS, indent=1)}\n```\n",
    "a heading over the header": "Run,Values,,\nid,"
    + CLEAN.replace("\n2", "\n1,2").replace("\n-", "\n2,-"),
    "JSON table": json.dumps({"schema": {"fields": [{"name": "x1"}]}, "data": _RECORDS}),
    "JSON index": json.dumps(dict(enumerate(_RECORDS))),
    "JSON index of names": json.dumps(dict(zip("ab", _RECORDS, strict=True))),
    "JSON columns": json.dumps({n: dict(enumerate(c)) for n, c in _COLUMNS.items()}),
    "JSON lists by column": json.dumps(_COLUMNS),
    "JSON split": json.dumps({"columns": list(_COLUMNS), "index": [0, 1], "data": _VALUES}),
    "JSON values": json.dumps(_VALUES),
}
