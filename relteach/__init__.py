"""Reliability estimators, their exact risks and a simulation engine for the relteach course."""

from relteach.data.bundled import EXAMPLE_FILE, load_data, paper_table
from relteach.data.life_data import LifeData
from relteach.data.reading.reader import Reading, inspect_life_data, read_life_data
from relteach.inference import exponential, genexp, goodness_of_fit, rayleigh, topp_leone, weibull
from relteach.inference.errors import EstimateUndefined
from relteach.inference.families import FamilyComparison, compare_families
from relteach.inference.fit import Fit
from relteach.inference.models.base import Model
from relteach.inference.models.exponential import Exponential
from relteach.inference.models.genexp import GenExp
from relteach.inference.models.rayleigh import Rayleigh
from relteach.inference.models.shifted_rayleigh import ShiftedRayleigh
from relteach.inference.models.topp_leone import ToppLeone
from relteach.inference.models.weibull import Weibull
from relteach.inference.nonparametric import kaplan_meier
from relteach.simulation import per_sample, simulate
from relteach.study import Study

__all__ = [
    "EXAMPLE_FILE",
    "EstimateUndefined",
    "Exponential",
    "FamilyComparison",
    "Fit",
    "GenExp",
    "LifeData",
    "Model",
    "Rayleigh",
    "Reading",
    "ShiftedRayleigh",
    "Study",
    "ToppLeone",
    "Weibull",
    "compare_families",
    "exponential",
    "genexp",
    "goodness_of_fit",
    "inspect_life_data",
    "kaplan_meier",
    "load_data",
    "paper_table",
    "per_sample",
    "rayleigh",
    "read_life_data",
    "simulate",
    "topp_leone",
    "weibull",
]
