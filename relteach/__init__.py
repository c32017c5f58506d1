"""Reliability estimators, their exact risks and a simulation engine for the relteach course."""

from relteach.data.bundled import load_data, paper_table
from relteach.data.life_data import LifeData
from relteach.data.reading.reader import Reading, inspect_life_data, read_life_data
from relteach.inference import exponential, genexp, goodness_of_fit, rayleigh, topp_leone, weibull
from relteach.inference.errors import EstimateUndefined
from relteach.inference.fit import Fit
from relteach.inference.models.base import Model
from relteach.inference.models.exponential import Exponential
from relteach.inference.models.genexp import GenExp
from relteach.inference.models.rayleigh import Rayleigh
from relteach.inference.models.shifted_rayleigh import ShiftedRayleigh
from relteach.inference.models.topp_leone import ToppLeone
from relteach.inference.models.weibull import Weibull
from relteach.simulation import per_sample, simulate
from relteach.study import Study

__all__ = [
    "EstimateUndefined",
    "Exponential",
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
    "exponential",
    "genexp",
    "goodness_of_fit",
    "inspect_life_data",
    "load_data",
    "paper_table",
    "per_sample",
    "rayleigh",
    "read_life_data",
    "simulate",
    "topp_leone",
    "weibull",
]
