"""The rough shape of a center's plan: which teams carry the work, and about how large they are.

Simulation measures what an agent of each team does for each test. A linear program then takes
the cheapest step within a range, and the two repeat. A range widens while steps keep their
direction, and narrows when they turn.
"""

import numpy as np
from scipy import ndimage, optimize, sparse

from ...model.arrays import Floats, Ints
from .goal import CenterGoal
from .judge import CenterJudge

_REACHES = (0.5, 1.0, 1.5, 1.5, 1.0, 0.6, 0.35, 0.2, 0.1)  # the widest steps, in `goal.scale`
_PROBE = 0.25  # of `goal.scale`: the agents added and taken to measure a slope
_LEAST_SLOPE = 0.2  # over `goal.scale`; a tenth of the usual
_PENALTY = 20.0  # times what it usually costs to mend a miss


def descend(judge: CenterJudge, people: Ints, lifts: Floats | None = None) -> tuple[Ints, Floats]:
    """People near the cheapest, and there the slopes: by test, team and block.

    With `lifts`, `people` are taken to have the right shape already.
    """
    goal, reaches = judge.goal, _REACHES if lifts is None else (1.0, *_REACHES[-3:])
    ranges = np.broadcast_to(reaches[0] * goal.scale, people.shape)
    slopes, last = None, np.zeros(people.shape)
    for number, reach in enumerate(reaches):
        probed = _slopes(judge.with_effort(0.1, f"slopes {number}"), people)
        slopes = probed if slopes is None else (slopes + probed) / 2
        effort = 1.0 if number >= len(reaches) - 2 else 0.25
        excess = judge.with_effort(effort, "search")(people).excess(effort**0.5, lifts)
        ranges = np.maximum(np.minimum(ranges, reach * goal.scale), 1)
        step = _step(goal, people, excess, helpful(goal, slopes, excess), ranges)
        ranges = ranges * np.where(step * last < 0, 0.5, np.where(abs(step) > ranges / 2, 1.5, 1))
        people, last = _rounded(people + step), step
    assert slopes is not None
    return people, slopes


def helpful(goal: CenterGoal, slopes: Floats, excess: Floats) -> Floats:
    """A swamped queue shows no gain from one more agent, but agents are what it needs."""
    swamped = goal.helps[:, :, None] & (excess > 0)[:, None, :]
    return np.where(swamped, np.minimum(slopes, -_LEAST_SLOPE / goal.scale), slopes)


def _slopes(judge: CenterJudge, people: Ints) -> Floats:
    """A team changes in all blocks at once, since a block feels mostly its own agents."""
    goal, columns = judge.goal, []
    probe = np.maximum(_PROBE * goal.scale, 1).round().astype(int)
    for team in range(len(people)):
        more, fewer = people.copy(), people.copy()
        more[team] = np.minimum(people[team] + probe, goal.ample[team])
        fewer[team] = np.maximum(people[team] - probe, 0)
        alone = (goal.skills[goal.skills[:, team]] @ fewer == 0).any(axis=0)
        fewer[team, alone] = np.minimum(people[team, alone], fewer[team, alone] + 1)
        columns.append(
            (judge(more).excess() - judge(fewer).excess()) / (more - fewer)[team].clip(1)
        )
    # Neighbouring blocks are alike, and together have less noise.
    slopes, known = np.stack(columns, axis=1) * goal.scale, (goal.scale > 1) * 1.0
    smooth, weight = (ndimage.convolve1d(x, [1, 2, 1]) for x in (slopes * known, known))
    return np.asarray(np.where(known, smooth / weight.clip(1), slopes) / goal.scale)


def _step(goal: CenterGoal, people: Ints, excess: Floats, slopes: Floats, ranges: Floats) -> Floats:
    """The unknowns are the changes, then the leavers, then what each test still misses by."""
    (teams, blocks), cells, tests = people.shape, people.size, excess.size
    test, team, block = np.nonzero(slopes)
    places = (test * blocks + block, team * blocks + block)
    effects = sparse.coo_array((slopes[test, team, block], places), shape=(tests, cells))
    drops = sparse.kron(sparse.eye(teams), sparse.eye(blocks) - sparse.eye(blocks, k=1))
    matrix = sparse.bmat([[effects, None, -sparse.eye(tests)], [drops, -sparse.eye(cells), None]])
    hourly = np.outer(goal.costs, goal.hours)
    penalty = _PENALTY * hourly.max(axis=0) * goal.scale
    prices = np.concatenate([hourly, goal.leaving_costs, np.tile(penalty, (len(excess), 1))])
    low, high = np.zeros(prices.shape), np.full(prices.shape, np.inf)
    low[:teams] = -np.minimum(ranges, people)
    high[:teams] = np.minimum(ranges, goal.ample[:, None] - people).clip(0)
    program = optimize.linprog(
        prices.ravel() / hourly.min(),  # the solver's tolerances are absolute
        A_ub=matrix,
        b_ub=-np.append(excess, drops @ people.ravel()),
        bounds=np.column_stack([low.ravel(), high.ravel()]),
    )
    return np.asarray(program.x[:cells].reshape(people.shape))


def _rounded(people: Floats) -> Ints:
    """Each block keeps its total, and the largest fractions are rounded up."""
    whole = np.floor(people + 1e-6).clip(0)
    spare = np.round(people.sum(axis=0) - whole.sum(axis=0))
    return np.asarray(whole + ((whole - people).argsort(0).argsort(0) < spare), np.int64)
