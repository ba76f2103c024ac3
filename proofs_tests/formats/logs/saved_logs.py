"""One small log, in the forms in which people and programs save it."""

import codecs
from fractions import Fraction as F

ROWS = [(F("2.5"), F("7.5"), F("24.5")), (F(-3), F("0.001"), F("1138.25"))]
CLEAN = "x1,x2,value\n2.5,7.5,24.5\n-3,0.001,1138.25\n"
_GERMAN = CLEAN.replace(",", ";").replace(".", ",")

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
    "Ray Tune's JSON": (
        '{"loss": 24.5, "done": true, "config": {"x1": 2.5, "x2": 7.5}}\n'
        '{"loss": 1138.25, "done": true, "config": {"x1": -3, "x2": 0.001}}\n'
    ),
    "Ray Tune": (
        ",loss,timestamp,checkpoint_dir_name,done,training_iteration,trial_id,date,"
        "time_this_iter_s,time_total_s,pid,hostname,node_ip,time_since_restore,"
        "iterations_since_restore,config/x1,config/x2,logdir\n"
        "0,24.5,1700000000,,False,1,a_0,2023-11-14_22-13-20,0.1,0.1,7,h,127.0.0.1,0.1,1,2.5,7.5,a_0\n"
        "1,1138.25,1700000001,,False,1,a_1,2023-11-14_22-13-21,0.2,0.2,8,h,127.0.0.1,0.2,1,-3,0.001,a_1\n"
    ),
}
