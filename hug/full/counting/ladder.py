"""How many sources there are besides the known ones, and whether they are steady or scatter."""

import math

from hug.full.counting.extra_source import CLOSE, Judge
from hug.full.counting.outcome import Outcome
from hug.full.inputs.problem import CLOUD, Hypothesis

_OBVIOUS = 6.0
"""So many standard errors need no second look."""
_MUCH_NOISE = 0.1
_MOST_NOISE = 0.25
"""Shares of the variance. Laboratories leave less than the first, and only scatter leaves more than the second."""
_SHARP = 3.0
"""Steady sources fitted to blends of real water have a `sharpness` below this, and to precise mixtures above."""
_MISLED = 0.1
"""So often a count under scatter was wrong though the call was not close: shuffled storms can pass for a source."""
_DILUTE = 0.4
"""A dilute source holds less than this share of what the median sample does."""
_TIE = 3.0
_HIGHEST_PRICE = 30.0


def count_sources(judge: Judge, highest: int, wanted: int | None) -> Outcome:
    waters = judge.problem.waters
    is_measured = any(water.is_measured for water in waters)
    least = Hypothesis(tuple(range(len(waters))), max(2 - len(waters), 0), scatters=is_measured)
    if len(waters) in (highest, wanted):
        return Outcome(least, is_given=bool(wanted), support={least.n: 1.0})
    top, scatters = _climb(judge, least, highest), is_measured
    if not is_measured:
        top, scatters = _weigh_scatter(judge, least, top, highest)

    last = min(max(top.n + 1, wanted or 0), highest)
    ladder = [top.grown(n - top.n) for n in range(least.n, last + 1)]
    judge.need([rung for rung in ladder if rung not in judge.best], 1)
    chosen = top.grown((wanted or top.n) - top.n)
    if chosen != top and not scatters:
        # A source too few is left as scatter, and one too many has nothing but scatter to go by.
        left = judge.residuals(chosen)
        scatters = left.noise_share > _MUCH_NOISE or left.sharpness < _SHARP
    chosen = chosen._replace(scatters=scatters)
    judge.need([chosen], 2 if scatters or chosen.n != top.n else 1)
    must_show_corners = len(waters) < 2
    judge.need([CLOUD] * must_show_corners, 0)
    return Outcome(
        chosen=chosen,
        is_given=bool(wanted),
        is_capped=chosen.n == highest and not wanted,
        rungs={rung.n: judge.best[rung] for rung in ladder},
        support=_support(judge, ladder, top),
        corners=judge.gain(CLOUD, top) if must_show_corners else None,
        cloud_log_likelihood=judge.best[CLOUD].log_likelihood if must_show_corners else math.nan,
    )


def _climb(judge: Judge, hypothesis: Hypothesis, highest: int) -> Hypothesis:
    """Adds unknown sources for as long as each earns its place."""
    while hypothesis.n < highest:
        pair = hypothesis, hypothesis.grown()
        judge.need(pair, 2 if hypothesis.scatters else 0)
        if judge.margin(*pair) < _OBVIOUS:
            judge.need(pair, 1)
        if abs(judge.margin(*pair)) < CLOSE:
            judge.need(pair, 4 if hypothesis.scatters else 3)
        if judge.margin(*pair) > 0:
            hypothesis = hypothesis.grown()
        elif hypothesis.n + 2 <= highest and _is_worth_leaping(judge, hypothesis):
            hypothesis = hypothesis.grown(2)
        else:
            break
    judge.need([hypothesis], 1)
    return hypothesis


def _is_worth_leaping(judge: Judge, steady: Hypothesis) -> bool:
    """A triangle may fit the inside of a square no better than a blurred line does."""
    if steady.scatters or judge.residuals(steady).noise_share < _MUCH_NOISE:
        return False
    further = steady.grown(2)
    judge.need([further], 1)
    return judge.margin(steady, further) > CLOSE and judge.residuals(further).sharpness > _SHARP


def _weigh_scatter(judge: Judge, least: Hypothesis, steady: Hypothesis, highest: int) -> tuple[Hypothesis, bool]:
    """The hypothesis that gives the count, and whether the final fit must let the sources scatter.

    Steady sources are the simpler account, and quicker to fit. They stand unless scatter fits clearly better.
    """
    left, scattering = judge.residuals(steady), steady._replace(scatters=True)
    is_sharp = left.sharpness > _SHARP and left.noise_share < _MUCH_NOISE
    # Scatter could have shown in each spare dimension, from the size of the noise up to that of the table.
    price = min(6 - 1.3 * left.spare * math.log(left.noise_share), _HIGHEST_PRICE) * (left.noise_share < _MOST_NOISE)
    if is_sharp and not left.is_lasting:
        # The one doubt left is that the last source stands for a single pattern of scatter.
        rival = scattering if steady == least else scattering.grown(-1)
        judge.need([rival], 0)
        gain = judge.gain(steady, rival)
        if gain.total < price / 2 if steady == least else -gain.z > judge.hurdle(scattering):
            return steady, False
    top = _climb(judge, least._replace(scatters=True), highest)
    if judge.gain(steady, top).total > (price if is_sharp or top.n == steady.n else min(price, _TIE)):
        return top, True
    if is_sharp and top.n < steady.n and _has_dilute_source(judge, steady):
        diluted = scattering.grown(-1)
        judge.need([diluted], 2)
        if judge.gain(steady, diluted).total > _TIE:
            return diluted, True
    judge.need([scattering], 1)
    is_blurred = left.spare == 0 and not is_sharp
    return steady, left.is_lasting or is_blurred or judge.gain(steady, scattering).total > price


def _has_dilute_source(judge: Judge, steady: Hypothesis) -> bool:
    """Pure water as a further source says much the same as sources that vary in dilution, and is no simpler."""
    scaling = judge.problem.scaling
    has_zero = (scaling.slope > 0) & (scaling.centre > 0)
    found = scaling.to_user(judge.best[steady].centres)[len(steady.waters) :, has_zero]
    return bool(has_zero.sum() > 1 and ((found / scaling.centre[has_zero]).mean(axis=1) < _DILUTE).any())


def _support(judge: Judge, ladder: list[Hypothesis], top: Hypothesis) -> dict[int, float]:
    """The chance of climbing to each rung and no further."""
    support, reached = {}, 1.0
    for at, rung in enumerate(ladder):
        onward = 0.0 if rung is ladder[-1] else judge.support(rung, rung.grown())
        if rung.n < top.n and onward < 0.5:  # it was leapt from or over
            onward = max(onward, judge.support(ladder[max(at - 1, 0)], top))
        support[rung.n], reached = reached * (1 - onward), reached * onward
    if top.scatters and (beside := [n for n in (top.n - 1, top.n + 1) if n in support]):
        support = {n: (1 - _MISLED) * share + _MISLED * (n in beside) / len(beside) for n, share in support.items()}
    return support
