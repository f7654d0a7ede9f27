"""The fits and the figure of paper.tex."""
import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

# Publishers often refuse matplotlib's usual Type 3 fonts.
plt.rcParams.update({"pdf.fonttype": 42, "font.family": "STIXGeneral", "mathtext.fontset": "stix"})


def fit_line(swings: pd.DataFrame) -> dict[str, float]:
    """A straight line through the squared periods. The error of a square grows with the period, hence the weights."""
    (slope, intercept), covariance = np.polyfit(swings.length, swings.period**2, 1, w=1 / swings.period, cov=True)
    return {"slope": slope, "intercept": intercept, "error": np.sqrt(covariance[0, 0])}


def p_value(z: float) -> float:
    """Two-sided, for a difference of z standard errors."""
    return math.erfc(abs(z) / math.sqrt(2))


def compare_models(swings: pd.DataFrame) -> pd.DataFrame:
    """Fits the squared period to some powers of the length."""
    rows = []
    for model, powers in {"No offset": [1], "Line": [0, 1], "Parabola": [0, 1, 2]}.items():
        terms = np.column_stack([swings.length**power / swings.period for power in powers])
        weights = np.linalg.lstsq(terms, swings.period, rcond=None)[0]
        variance = np.mean((np.sqrt(terms @ weights * swings.period) - swings.period) ** 2)
        aic = len(swings) * np.log(variance) + 2 * len(powers)
        rows.append({"model": model, "residual": 1000 * np.sqrt(variance), "aic": aic})
    return pd.DataFrame(rows)


def draw(swings: pd.DataFrame, fit: dict[str, float]) -> Figure:
    """It sets no size, so the figure is as wide as the column."""
    figure, (top, bottom) = plt.subplots(2, sharex=True, gridspec_kw={"height_ratios": [2, 1]})
    line = fit["slope"] * swings.length + fit["intercept"]
    top.plot(swings.length, line, color="0.4", linewidth=1, label="Fit")
    top.plot(swings.length, swings.period**2, ".", label="Trials")
    top.set_ylabel("$T^2$ (s$^2$)")
    top.legend(frameon=False)
    bottom.axhline(0, color="0.4", linewidth=1)
    bottom.plot(swings.length, swings.period**2 - line, ".")
    bottom.set(xlabel="Length $L$ (m)", ylabel="Residual")
    figure.align_ylabels()
    return figure
