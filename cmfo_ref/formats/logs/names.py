"""What optimisers call their columns and their trials' states. All names here are `folded`."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from cmfo_ref.formats.logs.log import FAILED, PRUNED, UNFINISHED

PARAMETER_PREFIXES = (
    *("params_", "params/", "params.", "config/", "config."),
    *("parameters/", "parameters.", "x/", "param_"),
)
VALUE = re.compile(r"value|y|f|fx|f\(x\)|fun|objective|(obj_fn|response_fn|values)([_/]\w+)?")
SOLE_VALUE = re.compile(r"value|y|f|fx|f\(x\)|fun|objective|obj_fn(_1)?")
"""Names of the value that do not say which quantity it is."""
LETTER = re.compile(r"y|f")
"""Names of the value that a variable could have as well."""
OUTCOME = re.compile(r"(.*[_/.])?(loss|score|metric|fitness|reward|target|result|output)|z")
"""Beside a column with such a name, a `LETTER` may well be a variable."""
LEARNED = re.compile(r"(.*[_/.])?(loss|score|reward)")
"""What machine learning optimises. There, alpha is a parameter and accuracy is a score."""
CONSTRAINT = re.compile(
    r"(.*[_/.])?(constraints?|constr)([_/.]?[0-9]+|[_/.].*)?|nln_(in)?eq_con(_\w+)?"
    r"|(is_)?(in)?feasible|allowed|maxcv"
)
IDS = (
    re.compile(
        r"((test|case|run|trial|eval|scenario|sample|job)[_-]?)?(id|no\.?|nr\.?|number|index)"
    ),
    re.compile(
        r"test([_-]?(case|name))?|case|run|trial|scenario|eval(uation)?|iter(ation)?|name|label"
    ),
)
"""Names of a column that says which test a row is, the likelier first."""
COLUMN_GROUP = re.compile(r"params|config|parameters|(user|system)_attrs|(intermediate_)?values")
"""Names in the upper row of a header that has two."""
OPTUNA_OWN = re.compile(r"number|values?(_.+)?|datetime_start")
ACCURACY = re.compile(r"alpha|α|accuracy")
STATUS = re.compile(r"state|status|trial_status")
INCONCLUSIVE = re.compile(r"done|converged|valid")
"""Flags that can be false in a good row. Ray Tune sets done when it stops a trial, and logs no
such line for a function that just returns."""

AX = re.compile(r"trial_status|arm_name")
AX_OWN = re.compile(
    r"|unnamed:_0|trial_(index|status)|arm_name|generation_(method|node)|((status|fail)_)?reason"
)
RESPONSE = re.compile(r"(obj_fn|response_fn)(_\w+)?")
DAKOTA = re.compile(rf"eval_id|{RESPONSE.pattern}")
DAKOTA_OWN = re.compile(rf"interface|{DAKOTA.pattern}")
TUNER = re.compile(rf"{AX.pattern}|config/.*|params?[_/].*")
"""In such a table "accuracy" is a model's score, and no error bar."""
BOOKKEEPING = re.compile(
    rf"{AX_OWN.pattern}|id|index|row|number|n|t|step|iter|iteration|eval|evaluation|trial|date"
    r"|eval_id|interface"  # Dakota
    r"|datetime_start|datetime_complete|duration|(system|user)_attrs[_/].*"  # Optuna
    r"|intermediate_values[_/].*|datetime/.*"
    r"|timestamp|checkpoint_dir_name|should_checkpoint|done|training_iteration|trial_id"  # Ray Tune
    r"|time_this_iter_s|time_total_s|pid|hostname|node_ip|(time|iterations|timesteps)_since_restore"
    r"|logdir|experiment_(id|tag)|(timesteps|episodes)_total|warmup_time"
)

_STATES = {
    None: "complete completed ok success succeeded successful done finished terminated",
    FAILED: "fail failed failure error errored crashed timeout",
    PRUNED: "pruned early_stopped stopped abandoned cancelled canceled",
    UNFINISHED: "running waiting pending paused candidate staged stale",
}
REASONS = {word: reason for reason, words in _STATES.items() for word in words.split()}
"""Why a trial in that state is left out, or None if it counts."""
NO_STATE = ("", "none", "nan")
REASONS |= dict.fromkeys(NO_STATE, UNFINISHED)

_CODE_PAGES = (
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp437",
    "cp850",
    "mac_roman",
    "cp932",
    "gbk",
)


_SUMMARY = re.compile(
    r"(?:(?:grand|overall|column|group|batch|weighted|arithmetic|geometric|sample)[ _])?"
    r"(?:average|avg|ave|mean|median|mode|min(?:imum)?|max(?:imum)?|sum|(?:sub)?total|overall"
    r"|summary|std(?:[ _.]?dev)?|st\.? ?dev|sd|sem|standard[ _](?:deviation|error)|var(?:iance)?"
    r"|count|25%|50%|75%|mittel(?:wert)?|durchschnitt|summe|gesamt|moyenne|somme|promedio|m[eé]dia"
    r"|gemiddelde?|среднее|итого|平均値?|平均值|合[计計]|ø|⌀|σ|μ)s?"
    r"(?:[ _](?:values?|of\b.*|\(.*\)))?[.:]?",
    re.IGNORECASE,
)
EXTREME = re.compile(r"max|min|mode|median|overall", re.IGNORECASE)
"""Of the words that label a summary, those that could also name a test or a setting."""


def summary_words(cells: Iterable[str]) -> set[str]:
    """The cells that label a row as a summary of the others."""
    words = [
        cell for cell in cells if cell >= "A" or cell[-1:] == "%"
    ]  # far quicker than a pattern
    return set(filter(_SUMMARY.fullmatch, words))


def ends_like_plan(names: Sequence[str]) -> bool:
    """Whether the last names are a plan's. pandas appends .1 to a name that it has met before."""
    return bool(re.fullmatch(r"@?accuracy(\.1)?,@?value(\.1)?", folded(",".join(names[-2:]))))


def is_printed_by_bayes(names: Sequence[str]) -> bool:
    """Whether the table is what the package bayesian-optimization prints."""
    return [name for name in names if name][:2] == ["iter", "target"]


def folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold().replace(" ", "_")


@lru_cache(maxsize=256)
def state_in(cell: str) -> str:
    """The word in "Completed." or "TrialState.COMPLETE", or the 1 in "1.0"."""
    word = folded(cell).rstrip(".")
    return word.rpartition(".")[2] if word[:1].isalpha() else re.sub(r"[.,]0+$", "", word)


def flag_in(name: str) -> str:
    """The word in a column's name like "result/status" or "is_failed"."""
    return re.split(r"[/.]", folded(name))[-1].removeprefix("is_")


def is_parameter(name: str) -> bool:
    return name.startswith(PARAMETER_PREFIXES)


def is_measurement(name: str) -> bool:
    return not (BOOKKEEPING.fullmatch(name) or is_parameter(name))


def misread(name: str) -> set[str]:
    """What the name turns into if it is saved in another code page and read as Windows-1252."""
    spellings = set()
    for code_page in _CODE_PAGES:
        data = name.encode(code_page, "ignore")
        if data.decode(code_page) == name:
            spellings.add(data.decode("cp1252", "replace"))
    return spellings
