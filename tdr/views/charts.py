"""A comparison over K as charts."""

from collections.abc import Callable
from typing import Any

import altair as alt

from tdr.evaluate import Result
from tdr.language import say, tr
from tdr.studies.compare import Comparison
from tdr.views import colours
from tdr.views.comparison import SHORT_METHOD_NAMES, cost_heading, k_name, row_name
from tdr.views.words import METHOD_NAMES, hours, money

_INK = "currentColor"  # the page's own text colour, in either theme
_METHOD_COLOURS = {"joint": "#1a7ccb", "paper": "#86b3db"}  # these, too, suit a light page and a dark one
_ILLEGAL = "#e58f8f"


def time_chart(comparison: Comparison) -> alt.LayerChart:
    return _bars(comparison, lambda result: result.time_h, hours)


def cost_chart(comparison: Comparison) -> alt.LayerChart:
    return _bars(comparison, lambda result: result.cost, lambda cost: money(cost, comparison.best.typical.problem))


def _bars(comparison: Comparison, figure: Callable[[Result], float], words: Callable[[float], str]) -> alt.LayerChart:
    """A bar for each row's typical run and one for the truck alone, with a line from the least run to the greatest."""

    def bar(name: str, typical: Result, results: tuple[Result, ...], colour: str) -> dict[str, Any]:
        values, text = [figure(result) for result in results], words(figure(typical))
        return {
            "plan": say(name),
            "value": figure(typical),
            "least": min(values),
            "most": max(values),
            "text": say(text) if typical.legal else tr("{figure}, breaks rules", figure=text),
            "colour": colour if typical.legal else _ILLEGAL,
        }

    bars = [bar(row_name(row), row.typical, row.results, _METHOD_COLOURS[row.method]) for row in comparison.rows]
    if alone := comparison.truck_only:
        bars.append(bar(METHOD_NAMES["truck"], alone, (alone,), colours.MUTED))
    room = 2.0 if any(each["colour"] == _ILLEGAL for each in bars) else 1.4  # for the labels
    scale = alt.Scale(domain=[0, room * max(each["most"] for each in bars) or 1], nice=False)
    base = alt.Chart(alt.InlineData(bars)).encode(
        y=alt.Y("plan:N", sort=None, title=None, scale=alt.Scale(paddingInner=0.3)),
        tooltip=[alt.Tooltip("plan:N", title=tr("Plan")), alt.Tooltip("text:N", title=tr("Median run"))],
    )
    layers = alt.LayerChart(
        layer=[
            base.mark_bar(cornerRadiusEnd=3).encode(
                x=alt.X("value:Q", scale=scale, axis=alt.Axis(title=None, tickCount=5)),
                color=alt.Color("colour:N", scale=None),
            ),
            base.mark_rule(color=_INK, strokeWidth=2).encode(x="least:Q", x2="most:Q"),
            base.mark_text(align="left", dx=6, color=_INK).encode(x="most:Q", text="text:N"),
        ]
    )
    return layers.properties(height=_height(comparison))


def runs_chart(comparison: Comparison) -> alt.Chart:
    """Every legal run. Where the clouds of two K overlap, neither is clearly better."""
    methods = {method: say(SHORT_METHOD_NAMES[method]) for method in ("paper", "joint")}
    time_title, cost_title = tr("Time (h)"), say(cost_heading(comparison.best.typical.problem))
    runs = [
        {"plan": k_name(row.k), "method": methods[row.method], "time": result.time_h, "cost": result.cost}
        for row in comparison.rows
        for result in row.results
        if result.legal
    ]
    names = list(dict.fromkeys(k_name(row.k) for row in comparison.rows))
    palette = [colours.series_colour(index) for index in range(len(names))]
    near = alt.Scale(zero=False, padding=12)
    return (
        alt.Chart(alt.InlineData(runs), height=_height(comparison))
        .mark_point(filled=True, size=80, opacity=0.85, stroke=_INK, strokeWidth=0.6)
        .encode(
            x=alt.X("time:Q", title=time_title, scale=near, axis=alt.Axis(tickCount=4, format=",.3~f")),
            y=alt.Y("cost:Q", title=cost_title, scale=near, axis=alt.Axis(tickCount=4, format=",.2~f")),
            color=alt.Color(
                "plan:N",
                legend=alt.Legend(title=None, symbolStrokeWidth=0),
                scale=alt.Scale(domain=names, range=palette),
            ),
            shape=alt.Shape(
                "method:N",
                legend=alt.Legend(title=None, symbolStrokeWidth=0, symbolFillColor=colours.MUTED),
                scale=alt.Scale(domain=list(methods.values()), range=["circle", "diamond"]),
            ),
            tooltip=[
                alt.Tooltip("plan:N", title=tr("Plan")),
                alt.Tooltip("method:N", title=tr("Method")),
                alt.Tooltip("time:Q", title=time_title, format=".2f"),
                alt.Tooltip("cost:Q", title=cost_title, format=".1f"),
            ],
        )
    )


def _height(comparison: Comparison) -> int:
    return max(210, 80 + 24 * (len(comparison.rows) + 1))
