# The public names. `__init__.py` reads this file, and loads each on first use.

from .analytic.formulas.comparison import Comparison as Comparison
from .analytic.formulas.comparison import compare as compare
from .analytic.formulas.erlang import ErlangA as ErlangA
from .analytic.formulas.erlang import erlang_a as erlang_a
from .analytic.formulas.erlang import erlang_b as erlang_b
from .analytic.formulas.erlang import erlang_c as erlang_c
from .analytic.solution import Solution as Solution
from .files.choices import ChoiceError as ChoiceError
from .files.scenarios import read_scenario as read_scenario
from .forecasting import forecast as forecast
from .history.fit import Fit as Fit
from .history.forecast.result import Forecast as Forecast
from .logs import backtest as backtest
from .logs import fit as fit
from .model.center import Center as Center
from .model.demo import demo_day as demo_day
from .model.errors import InputError as InputError
from .model.errors import TargetError as TargetError
from .model.scenario import Scenario as Scenario
from .model.shift import Shift as Shift
from .model.single_days import SingleDays as SingleDays
from .output import describe as describe
from .output import plot as plot
from .output import write as write
from .planning.calculator import ErlangTable as ErlangTable
from .planning.calculator import erlang as erlang
from .planning.centers.plan import CenterPlan as CenterPlan
from .planning.plan import Plan as Plan
from .simulating import simulate as simulate
from .simulation.results import CenterSimulation as CenterSimulation
from .simulation.results import Simulation as Simulation
from .solving import solve as solve
from .staffing import staff as staff
from .validating import stress as stress
from .validation.agreement.center_validation import CenterValidation as CenterValidation
from .validation.agreement.validate import validate as validate
from .validation.agreement.validation import Validation as Validation
from .validation.backtest.backtest import Backtest as Backtest
from .validation.faults import FAULTS as FAULTS
from .validation.paper.reproduce import Paper as Paper
from .validation.paper.reproduce import paper as paper
from .validation.selfcheck.selfcheck import Selfcheck as Selfcheck
from .validation.selfcheck.selfcheck import selfcheck as selfcheck
from .validation.stress.stress import Stress as Stress

__version__: str
