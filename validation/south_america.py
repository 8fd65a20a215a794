"""The paper's two candidates off South America, and the best place that a search finds."""

from dartwatch.geo import position
from dartwatch.table.names import source_runs
from validation.page import dartwatch_json, markdown

PLAN = "plan", "--table", "south-america-2016"
PAPER = {"34420": "12; cs087b–cs094b", "51406": "24; cs093b–cs099b, cs101b–cs114b"}


def measure(shared, runner):
    rows = [
        _row(f"`--add {buoy}`", PAPER[buoy], dartwatch_json(*PLAN, "--add", buoy)) for buoy in PAPER
    ]
    found = dartwatch_json(*PLAN, "--suggest", 1, "--inputs", runner.inputs)
    (best,) = found["suggestions"]
    where = f"{position(best['lon'], best['lat'])}, best of {len(found['searched'])}"
    rows.append(_row(f"`--suggest 1`: {where}", "", found))
    header = "Plan", "Paper: sources improved; twofold or more at", "Ours", "Mean ratio"
    return [markdown(header, rows)]


def _row(title, paper, plan):
    improved = plan["watches"][0]["improved"]
    twofold = source_runs(change["source"] for change in improved if change["factor"] >= 2)
    return title, paper, f"{len(improved)}; {twofold}", f"{plan['mean_ratio_after']:.3f}"
