"""One thread for everything, and a closing table of each ratio beside its target."""

import pytest
from threadpoolctl import threadpool_limits

_RATIOS = []


@pytest.fixture(autouse=True)
def _collect_ratio(benchmark):
    with threadpool_limits(1):
        yield
    if benchmark.extra_info:
        _RATIOS.append(benchmark.extra_info)


def pytest_terminal_summary(terminalreporter):
    if not _RATIOS:
        return
    terminalreporter.section("ratios in this run")
    terminalreporter.line("| case | measured | target | |\n|---|---|---|---|")
    for row in _RATIOS:
        measured, target, goal = row["measured"], row.get("target"), row.get("goal")
        wanted = verdict = ""
        if target is not None:
            met = measured >= target if goal == "at least" else measured <= target
            wanted, verdict = f"{goal} {target:g}", "met" if met else "**missed**"
        figure = f"{measured:,.0f}" if measured >= 100 else f"{measured:.2f}"
        detail = f" ({row['detail']})" if "detail" in row else ""
        terminalreporter.line(f"| {row['case']} | {figure}{detail} | {wanted} | {verdict} |")
