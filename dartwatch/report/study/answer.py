"""What a study finds, in a few sentences."""

from dartwatch.assessment.outage import Outage
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import judge_sites
from dartwatch.assessment.study import Study
from dartwatch.report import phrases


def answer(study: Study) -> list[str]:
    """Return the worst buoy to lose, the worst pair, and how easily a coast turns red."""
    worst = _worst_loss(study, 1, "The worst tsunami buoy to lose is")
    return [
        worst or "No failure of a single tsunami buoy would make any coast noticeably worse.",
        *filter(None, [_worst_loss(study, 2, "The worst pair is"), _how_often_red(study)]),
    ]


def _worst_loss(study: Study, size: int, opening: str) -> str:
    """Return the loss of this many buoys that costs a coast most, and what it does there."""
    each = [(f, cases[0]) for f in study.coasts for cases in f.worst[size - 1 : size] if cases]
    if not each:
        return ""
    finding, case = max(each, key=lambda pair: pair[1].harm - pair[0].before.harm)
    network = study.start.network
    after = judge_sites(Outage(network, study.start.down.union(case.lost)))
    (site,) = (site for site in after if site.site == finding.site.id)
    buoys = phrases.series(buoy.title for buoy in network.buoys if buoy.id in case.lost)
    harm = phrases.sentence(phrases.harm(site.late)) if site.late else ""
    return f"{opening} {buoys}. {site.name} would be {phrases.site_label(site)}. {harm}"


def _how_often_red(study: Study) -> str:
    """Return for one coast in what share of the cases, and for several how many can be red."""
    others = [finding for finding in study.coasts if finding.before.status is not Status.RED]
    sizes, red_now = range(1, len(study.losses)), len(study.coasts) - len(others)
    if len(study.coasts) > 1:
        now = f"{red_now} are" if red_now > 1 else f"{red_now or 'none'} is"
        can_turn = (sum(f.shares[n - 1][Status.RED] > 0 for f in others) for n in sizes)
        each = phrases.series(
            f"{number} with {phrases.count(n, 'failure')}" for n, number in enumerate(can_turn, 1)
        )
        return (
            f"Red is the worst grade. Of {len(study.coasts)} coasts, {now} red before any failure. "
            f"The number that could turn red is {each}."
        )
    (finding,) = study.coasts
    if red_now:
        return f"{finding.site.name} is red, the worst grade, even before any of these failures."
    ways = phrases.series(
        f"{phrases.percent(shares[Status.RED])} of the ways to lose {phrases.count(n, 'buoy')}"
        for n, shares in zip(sizes, finding.shares, strict=True)
        if shares[Status.RED]
    )
    if not ways:
        most = phrases.count(sizes[-1], "buoy")
        return f"No loss of up to {most} would turn {finding.site.name} red."
    return f"{finding.site.name} would turn red, the worst grade, in {ways}."
