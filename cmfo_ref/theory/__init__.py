"""The objects of the paper's proofs: functions, environments, err_τ, attacks and cost bounds.

Hypothesis strategies for them are in `cmfo_ref.theory.strategies`.
"""

from cmfo_ref.theory.best_certificate import Envelopes, WorstCase, WorstFunction, worst_case
from cmfo_ref.theory.cost_bounds import (
    SampleCost,
    complexity,
    lower_cost_bound,
    upper_constant,
    upper_cost_bound,
)
from cmfo_ref.theory.environments import (
    Adaptive,
    Environment,
    always_high,
    always_low,
    collaborative,
    deceptive,
    noiseless,
    scripted,
    seeded_random,
)
from cmfo_ref.theory.functions import Cones, KnownFunction, PiecewiseLinear, Separable
from cmfo_ref.theory.game import play
from cmfo_ref.theory.geometry import diameter, is_connected
from cmfo_ref.theory.landscape import Landscape
from cmfo_ref.theory.layers import (
    Layer,
    PackedLayer,
    dyadic_layers,
    layers_between,
    pack_line_layers,
)
from cmfo_ref.theory.lower_bound import Fooled, attack
from cmfo_ref.theory.noises import gaussian_noise, two_point_noise, two_point_tail, uniform_noise
from cmfo_ref.theory.packing import Count
from cmfo_ref.theory.paving import packing_number
from cmfo_ref.theory.perturbations import Bumped, Dented
from cmfo_ref.theory.spheres import point_at_distance

__all__ = [
    "Adaptive",
    "Bumped",
    "Cones",
    "Count",
    "Dented",
    "Envelopes",
    "Environment",
    "Fooled",
    "KnownFunction",
    "Landscape",
    "Layer",
    "PackedLayer",
    "PiecewiseLinear",
    "SampleCost",
    "Separable",
    "WorstCase",
    "WorstFunction",
    "always_high",
    "always_low",
    "attack",
    "collaborative",
    "complexity",
    "deceptive",
    "diameter",
    "dyadic_layers",
    "gaussian_noise",
    "is_connected",
    "layers_between",
    "lower_cost_bound",
    "noiseless",
    "pack_line_layers",
    "packing_number",
    "play",
    "point_at_distance",
    "scripted",
    "seeded_random",
    "two_point_noise",
    "two_point_tail",
    "uniform_noise",
    "upper_constant",
    "upper_cost_bound",
    "worst_case",
]
