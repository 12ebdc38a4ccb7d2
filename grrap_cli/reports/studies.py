"""The tables of a comparison and of a tuning, and the writing of a study's report."""

import math
from collections.abc import Iterable, Iterator, Mapping

from grrap_cli.errors import counted
from grrap_cli.reports import markup
from grrap_cli.reports.blocks import Block, Column, Picture, Table, brief, chance
from grrap_cli.reports.plots import box_plot, convergence_plot
from grrap_cli.studies import ss3oa, statistics
from grrap_cli.studies.comparison import Comparison
from grrap_cli.studies.folder import Folder
from grrap_cli.studies.tasks import STAGES, Plan
from grrap_cli.studies.tuning import Tuning

PICTURES = (Picture("Convergence", "convergence.png"), Picture("Final results", "boxes.png"))


def write_study(
    folder: Folder, title: str, blocks: Iterable[Block], tables: Mapping[str, Table]
) -> None:
    for name, table in tables.items():
        folder.write(f"tables/{name}.csv", markup.csv_table(table))
        folder.write(f"tables/{name}.md", markup.markdown_table(table) + "\n")
        folder.write(f"tables/{name}.tex", markup.latex_table(table))
    folder.write("report.md", markup.markdown(title, blocks))


def write_plots(folder: Folder, comparison: Comparison) -> None:
    for picture, plot in zip(PICTURES, (convergence_plot, box_plot), strict=True):
        folder.write(picture.file, plot(comparison))


def plan_text(plan: Plan, problems: int) -> str:
    size = f"{plan.solutions} solutions x {plan.generations} generations"
    return (
        f"{counted(problems, 'problem')}, {counted(plan.runs, 'run')} of {size}, seed {plan.seed}."
    )


def comparison_tables(comparison: Comparison) -> dict[str, Table]:
    summaries = comparison.summaries()
    columns = [
        Column("problem"),
        Column("algorithm"),
        Column("stage", str),
        Column("feasible runs", str),
    ]
    columns += [
        Column("seconds", brief),
        *(Column(name, chance) for name in ("best", "mean", "median", "spread")),
    ]
    columns += [Column("best / optimum", brief), Column("median / optimum", brief)]
    medians = {(s.problem, s.algorithm): s.median_ratio for s in summaries if s.stage == STAGES - 1}
    rows = []
    for name in comparison.problems:
        optimum = comparison.optimum(name)
        proof = (
            "proved"
            if optimum.status == "optimal"
            else f"not proved, gap {optimum.gap:.2g}"
            if optimum.gap
            else optimum.status
        )
        rows.append(
            [
                name,
                optimum.unreliability,
                proof,
                *(medians[name, label] for label in comparison.labels),
            ]
        )
    heads = [Column("problem"), Column("optimum", chance), Column("")]
    heads += [Column(label, brief) for label in comparison.labels]
    return {
        "distance": Table(
            "The median unreliability of the feasible runs, over the optimum's", heads, rows
        ),
        **_test_tables(comparison),
        "stages": Table(
            "The unreliability of the feasible runs after each stage", columns, summaries
        ),
    }


def _test_tables(comparison: Comparison) -> dict[str, Table]:
    samples = comparison.samples()
    p = statistics.friedman(samples)
    title = "Mean ranks" + ("" if p is None else f" (Friedman: p = {p:.2g})")
    ranks = [
        (label, rank, math.exp(samples[label].mean()))
        for label, rank in statistics.mean_ranks(samples).items()
    ]
    columns = [
        Column("first"),
        Column("second"),
        Column("first / second", brief),
        Column("p", brief),
        Column("better"),
    ]
    return {
        "ranks": Table(
            title,
            [Column("algorithm"), Column("rank", brief), Column("geometric mean / optimum", brief)],
            ranks,
        ),
        "pairs": Table(
            "Pairs (Wilcoxon, with Holm's correction)", columns, statistics.pairwise(samples)
        ),
    }


def comparison_blocks(comparison: Comparison, tables: Mapping[str, Table]) -> Iterator[Block]:
    yield plan_text(comparison.plan, len(comparison.problems))
    yield from (table for name, table in tables.items() if name != "stages" and table.rows)


def stage_columns(first: str) -> list[Column]:
    return [Column(first), *(Column(f"stage {stage}", chance) for stage in range(STAGES))]


def level_rows(tuning: Tuning) -> dict[str, list[float]]:
    means = ss3oa.level_means(tuning.try_losses).tolist()
    return {
        f"{factor} level {level}": row
        for factor, rows in zip(ss3oa.FACTORS, means, strict=True)
        for level, row in enumerate(rows, 1)
    }


def tuning_tables(tuning: Tuning) -> dict[str, Table]:
    def tries(title: str, runs: int) -> Table:
        rows = [[label, *tuning.mean_best(label, runs).tolist()] for label in tuning.labels]
        return Table(
            f"{title}: the loss of the best of {counted(runs, 'run')}, averaged over the problems",
            stage_columns("Try"),
            rows,
        )

    levels = [[name, *row] for name, row in level_rows(tuning).items()]
    columns = [Column("stage", str), *(Column(f"{factor} level", str) for factor in ss3oa.FACTORS)]
    columns += [Column(name, brief) for name in ("Cg", "Cp", "Cw")]
    stages = enumerate(zip(tuning.levels, tuning.schedule.stages, strict=True))
    rows = [[stage, *chosen, each.cg, each.cp, each.cw] for stage, (chosen, each) in stages]
    return {
        "tries": tries("Tuning", tuning.sample),
        "levels": Table("The mean loss by level", stage_columns("factor"), levels),
        "try9": Table("Try 9: the best level of each factor", columns, rows),
        "confirmation": tries("Confirmation", tuning.plan.runs),
    }


def tuning_blocks(tuning: Tuning, tables: Mapping[str, Table]) -> Iterator[Block]:
    yield plan_text(tuning.plan, len(tuning.problems)) + " A loss is 1 less the fitness of Eq. 8."
    yield from tables.values()
