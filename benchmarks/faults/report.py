"""A drill's result, as Markdown tables."""

from statistics import median

from benchmarks.faults.drill import Result

SHOWN_OF_EACH = 5


def tables(title: str, result: Result) -> str:
    rows = [
        f"\n## {title}\n\nSeconds to recover, as median / longest.\n",
        "| Fault | Times | During a write | Both warned | Next write | Next sweep | Desk current | Phone current |",
        "|---|---|---|---|---|---|---|---|",
    ]
    for name, all_of in result.recoveries.items():
        times = [len(all_of), sum(each.mid_write for each in all_of), sum(each.warned for each in all_of)]
        waits = [[getattr(each, sign) for each in all_of] for sign in ("write", "sweep", "desk", "phone")]
        cells = [name, *map(str, times), *(f"{median(each):.1f} / {max(each):.1f}" for each in waits)]
        rows.append(f"| {' | '.join(cells)} |")
    rows += ["\n| Load | |\n|---|---|", *(f"| {name} | {figure:,} |" for name, figure in result.figures.items())]
    rows += [
        "\n| Must be zero | |\n|---|---|",
        *(f"| {name} | {len(found)} |" for name, found in result.counts.items()),
    ]
    rows += [f"\n{name}: {each}" for name, found in result.counts.items() for each in found[:SHOWN_OF_EACH]]
    return "\n".join(rows)
