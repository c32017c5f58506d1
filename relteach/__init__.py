"""Reliability estimators, their exact risks and a simulation engine for the relteach course."""

from relteach.data.bundled import load_data, paper_table
from relteach.data.life_data import LifeData
from relteach.inference import rayleigh, weibull
from relteach.inference.errors import EstimateUndefined
from relteach.inference.fit import Fit
from relteach.inference.models.base import Model
from relteach.inference.models.exponential import Exponential
from relteach.inference.models.rayleigh import Rayleigh
from relteach.inference.models.weibull import Weibull
from relteach.simulation import per_sample, simulate
from relteach.study import Study

__all__ = [
    "EstimateUndefined",
    "Exponential",
    "Fit",
    "LifeData",
    "Model",
    "Rayleigh",
    "Study",
    "Weibull",
    "load_data",
    "paper_table",
    "per_sample",
    "rayleigh",
    "simulate",
    "weibull",
]
