"""What optimisers call their columns and their trials' states. All names here are `folded`."""

import re
import unicodedata

from cmfo_ref.audit.logs.log import FAILED, PRUNED, UNFINISHED

PARAMETER_PREFIXES = (
    *("params_", "params/", "params.", "config/", "config."),
    *("parameters/", "parameters.", "x/"),
)
VALUE = re.compile(r"value|y|f|fx|f\(x\)|fun|objective|(obj_fn|response_fn|values)([_/]\w+)?")
ACCURACY = re.compile(r"alpha|α|accuracy")
STATUS = re.compile(r"state|status|trial_status")

TUNER = re.compile(r"trial_status|arm_name|config/.*|params_.*")
"""In such a table "accuracy" is a model's score, and no error bar."""
BOOKKEEPING = re.compile(
    r"|unnamed:_0|id|index|row|number|n|t|step|iter|iteration|eval|evaluation|trial|date"
    r"|eval_id|interface"  # Dakota
    r"|datetime_start|datetime_complete|duration|(system|user)_attrs_.*"  # Optuna
    r"|trial_index|arm_name|generation_(method|node)|(status|fail)_reason"  # Ax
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
REASONS |= dict.fromkeys(("", "none", "nan"), UNFINISHED)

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
    """The word in "Completed." or "TrialState.COMPLETE"."""
    return folded(cell).rstrip(".").rpartition(".")[2]


def misread(name: str) -> set[str]:
    """What the name turns into if it is saved in another code page and read as Windows-1252."""
    spellings = set()
    for code_page in _CODE_PAGES:
        data = name.encode(code_page, "ignore")
        if data.decode(code_page) == name:
            spellings.add(data.decode("cp1252", "replace"))
    return spellings
