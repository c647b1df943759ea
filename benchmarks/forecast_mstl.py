"""statsforecast's side of `forecast.py`, which runs it in an environment without calltide."""

import sys

import numpy as np
from statsforecast.models import MSTL

given = np.load(sys.argv[1])
calls, per_day = given["calls"], given["calls"].shape[1]
# Smoothing every 17th point is nine times faster, and moves the RMSE by under 0.01.
model = MSTL([per_day, 5 * per_day], stl_kwargs={"trend_jump": 17, "low_pass_jump": 17})
pasts = (calls[:day].ravel() for day in given["days"])
np.save(sys.argv[2], [model.forecast(past, h=per_day)["mean"] for past in pasts])
