"""What optimisers call their columns and their trials' states. All names here are `folded`."""

import re
import unicodedata

from cmfo_ref.formats.logs.log import FAILED, PRUNED, UNFINISHED

PARAMETER_PREFIXES = (
    *("params_", "params/", "params.", "config/", "config."),
    *("parameters/", "parameters.", "x/"),
)
VALUE = re.compile(r"value|y|f|fx|f\(x\)|fun|objective|(obj_fn|response_fn|values)([_/]\w+)?")
LETTER = re.compile(r"y|f")
"""Names of the value that a variable could have as well."""
OUTCOME = re.compile(r"(.*[_/.])?(loss|score|metric|fitness|reward|target|result|output)|z")
"""Beside a column with such a name, a `LETTER` may well be a variable."""
ACCURACY = re.compile(r"alpha|α|accuracy")
STATUS = re.compile(r"state|status|trial_status")
INCONCLUSIVE = re.compile(r"done|converged|valid")
"""Flags that can be false in a good row. Ray Tune sets done when it stops a trial, and logs no
such line for a function that just returns."""

AX = re.compile(r"trial_status|arm_name")
AX_OWN = re.compile(
    r"|unnamed:_0|trial_(index|status)|arm_name|generation_(method|node)|(status|fail)_reason"
)
DAKOTA = re.compile(r"eval_id|(obj_fn|response_fn)(_\w+)?")
DAKOTA_OWN = re.compile(rf"interface|{DAKOTA.pattern}")
TUNER = re.compile(rf"{AX.pattern}|config/.*|params_.*")
"""In such a table "accuracy" is a model's score, and no error bar."""
BOOKKEEPING = re.compile(
    rf"{AX_OWN.pattern}|id|index|row|number|n|t|step|iter|iteration|eval|evaluation|trial|date"
    r"|eval_id|interface"  # Dakota
    r"|datetime_start|datetime_complete|duration|(system|user)_attrs_.*"  # Optuna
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


def folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold().replace(" ", "_")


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
