"""The last agents of a center's plan: mend the blocks that miss, then try cheaper mixes."""

import itertools

import numpy as np
from scipy import special

from ...model.arrays import Flags, Floats, Ints
from ...model.errors import TargetError
from ..judging.sampling import MARGIN
from ..search.corrected import out_of_reach
from .descent import helpful
from .goal import OCCUPANCY, CenterGoal
from .judge import CenterJudge
from .outcome import Outcome

_ROUNDS = 24
_KEPT_MARGIN = 1.0  # a block that has passed may drift this near its target, in standard errors
_LEAST_CHANCE = 0.05  # of passing, for a move to be tried
_PATIENCE = 3  # mendings, after which they grow and reach into the block before


def refine(
    judge: CenterJudge, people: Ints, slopes: Floats, lifts: Floats | None = None,
    most_trials: float = _ROUNDS,
) -> Ints:  # fmt: skip
    """People who meet every target, and whom no promising move makes cheaper."""
    found = _until_met(judge, people, slopes, lifts, MARGIN)
    people = _improved(judge, found, slopes.copy(), lifts, int(min(most_trials, _ROUNDS)))
    if np.array_equal(people, found.people):
        return people
    return _until_met(judge, people, slopes, lifts, _KEPT_MARGIN).people


def mended(goal: CenterGoal, people: Ints, excess: Floats, slopes: Floats, attempt: int) -> Ints:
    """With the agents added that the slopes say will pass every test."""
    before, people, slopes = people, people.copy(), helpful(goal, slopes, excess)
    forced = 2 ** (attempt - _PATIENCE) if attempt >= _PATIENCE else 0
    for block in np.flatnonzero((excess > 0).any(axis=0)).tolist():
        left, own = excess[:, block], slopes[:, :, block]
        for _ in range(int(goal.scale[block])):
            useful = goal.helps[left > 0].any(axis=0) & (people[:, block] < goal.ample)
            if not useful.any():
                break
            gains = left.clip(0).sum() - (left[:, None] + own).clip(0).sum(axis=0)
            team = int(np.argmax(np.where(useful, gains / goal.costs, -np.inf)))
            people[team, block] += 1
            left = left + own[:, team]
        # An earlier queue may be what holds these callers up.
        teams = goal.helps[excess[:, block] > 0].any(axis=0)
        people[teams, max(block - 1, 0) : block + 1] += forced
    people = np.minimum(people, np.maximum(goal.ample[:, None], before))
    if np.array_equal(people, before):
        raise _out_of_reach(goal, excess)
    return np.asarray(people)


def _until_met(
    judge: CenterJudge, people: Ints, slopes: Floats, lifts: Floats | None, margin: float
) -> Outcome:
    for attempt in itertools.count():
        found = judge(people)
        excess = found.excess(margin, lifts)
        if (excess <= 0).all():
            break
        people = mended(judge.goal, people, excess, slopes, attempt)
    return found


def _improved(
    judge: CenterJudge, found: Outcome, slopes: Floats, lifts: Floats | None, rounds: int
) -> Ints:
    """Each trial moves agents in every other block, and keeps the moves that break no test."""
    goal, people, excess = judge.goal, found.people, found.excess(MARGIN, lifts)
    moves, count = _moves(len(people)), people.shape[1]
    tried: list[set[bytes]] = [set() for _ in range(count)]
    idle = 0
    for number in range(rounds):
        change = np.zeros_like(people)
        for block in range(number % 2, count, 2):
            own = excess[:, block], slopes[:, :, block]
            change[:, block] = _best_move(goal, people, block, moves, *own, tried[block])
        moved = np.asarray(change.any(axis=0))
        idle = 0 if moved.any() else idle + 1
        if idle == 2:
            break
        if idle:
            continue
        trial = judge(people + change)
        after = trial.excess(MARGIN, lifts)
        worse = np.asarray((trial.excess(_KEPT_MARGIN, lifts) > excess.clip(0)).any(axis=0))
        # A block that was left alone blames the one before it, if that one moved.
        failed = moved & (
            (after > 0).any(axis=0) | _next(worse) | _previous(worse & ~_previous(moved))
        )
        # Broyden's update: the slopes come to agree with what the move did.
        surprise = (after - excess - np.einsum("ktb,tb->kb", slopes, change)).clip(-1, 1)
        slopes += 0.5 * surprise[:, None] * change / (change**2).sum(axis=0).clip(1)
        people = people + change * ~failed
        excess = np.where(failed | _previous(failed), excess, after)
    return people


def _best_move(
    goal: CenterGoal, people: Ints, block: int, moves: Ints, excess: Floats, slopes: Floats,
    tried: set[bytes],
) -> Ints:  # fmt: skip
    """The move with the largest expected saving, which joins `tried`. Zeros if there is none."""
    now, mixes = people[:, block], people[:, block] + moves
    following = people[:, block + 1] if block + 1 < people.shape[1] else 0

    def price(mix: Ints) -> Floats:
        own = mix @ goal.costs * goal.hours[block]
        own += np.maximum(mix - following, 0) @ goal.leaving_costs[:, block]
        if block:
            own += np.maximum(people[:, block - 1] - mix, 0) @ goal.leaving_costs[:, block - 1]
        return np.asarray(own)

    savings = price(now) - price(mixes)
    doubt = 0.03 + 0.25 * np.sqrt(moves**2 @ slopes.T**2)
    chances = special.ndtr(-(excess + moves @ slopes.T) / doubt).prod(axis=1)
    worthy = (mixes >= 0).all(axis=1) & (savings > 1e-9 * goal.costs.min())
    # A plain removal is always tried in the end, as slopes miss a block that needs nobody.
    worthy &= (chances > _LEAST_CHANCE) | ((abs(moves).sum(axis=1) == 1) & (goal.scale[block] < 2))
    for move in sorted(np.flatnonzero(worthy), key=lambda m: -savings[m] * chances[m]):
        if mixes[move].tobytes() not in tried:
            tried.add(mixes[move].tobytes())
            return np.asarray(moves[move])
    return np.zeros_like(now)


def _moves(teams: int) -> Ints:
    """A row for each way to take a few agents and add a few. With more teams, fewer of them."""
    most = 3 if teams <= 4 else 2 if teams <= 10 else 1
    groups = np.array([
        np.bincount(np.array(group, int), minlength=teams)
        for size in range(most + 1)
        for group in itertools.combinations_with_replacement(range(teams), size)
    ])  # fmt: skip
    return np.unique((groups[:, None] - groups[1:]).reshape(-1, teams), axis=0)


def _next(flags: Flags) -> Flags:
    return np.append(flags[1:], False)


def _previous(flags: Flags) -> Flags:
    return np.append(False, flags[:-1])


def _out_of_reach(goal: CenterGoal, excess: Floats) -> TargetError:
    test = int(np.argmax((excess > 0).any(axis=1)))
    name, kind = goal.tests[test]
    error = out_of_reach(goal.blocks, excess[test] > 0)
    return TargetError(f"In the {'team' if kind == OCCUPANCY else 'queue'} {name!r}: {error}")
