"""The dependency graph as inline SVG, in columns: each statement right of those that it uses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise
from statistics import fmean

from certify.kernel.terms.statement import Statement, in_order
from certify.library import is_number
from certify.proving.results import StatementResult
from certify.report import outline

MARKS = {"proved": "✓", "corrected": "✎", "refuted": "✗", "unknown": "?", "assumed": "◇"}

_BOX, _ROW, _LANE, _GAP, _MARGIN, _HEADING = 22, 28, 7, 40, 10, 22  # pixels
_ARCS = 44  # room on the left of the axioms, for the arrows between them
_NO_HEAD = ' marker-end="none"'
_LETTER, _LONGEST = 6.7, 30  # the width of a label's letters, and how many it has at most


@dataclass(eq=False)
class _Node:
    """A statement's box, or without a result a lane by which arrows cross a column."""

    result: StatementResult | None
    before: list[_Node] = field(default_factory=list)
    after: list[_Node] = field(default_factory=list)
    beside: list[_Node] = field(default_factory=list)  # axioms of its column, joined either way
    y: float = 0

    @property
    def height(self) -> int:
        return _ROW if self.result else _LANE


def main_theorems(results: Sequence[StatementResult]) -> list[Statement]:
    """The theorems on which no other rests; and of those the numbered ones, if there are any.
    Whatever fails is added, so that the first picture hides no bad news."""
    theorems = [r.statement for r in results if r.statement.kind == "theorem" and r.statement.uses]
    used = set(in_order(used for theorem in theorems for used in theorem.uses))
    last = [theorem for theorem in theorems if theorem not in used]
    main = [theorem for theorem in last if is_number(theorem.id)] or last
    behind = set(in_order(main))
    failed = [r.statement for r in results if outline.fails(r) and r.statement not in behind]
    return main + failed if main else []


def svg(
    results: Sequence[StatementResult], anchors: Mapping[Statement, str], marker: str = "head"
) -> str:
    """`results` has dependencies first. An arrow that other arrows imply is left out. Each graph
    of a page needs its own id for the `marker` that is the head of its arrows."""
    uses = direct_uses([result.statement for result in results])
    joined = {s for user, used in uses.items() if used for s in (user, *used)}
    drawn = [result for result in results if result.statement in joined]
    if not drawn:
        return ""
    columns = _columns(drawn, uses)
    _arrange(columns)
    height = max(node.y for column in columns for node in column) + _BOX / 2 + _MARGIN
    arrows: list[str] = []
    boxes: list[str] = []
    has_band = any(node.result and node.result.verdict == "assumed" for node in columns[0])
    left = float(_ARCS if any(node.beside for node in columns[0]) else _MARGIN)
    heights = {node.result.statement: node.y for node in columns[0] if node.result}
    arrows += (_arc(left, heights[used], y) for s, y in heights.items() for used in uses[s])
    for column in columns:
        labels = [_label(node.result) for node in column if node.result]
        width = _LETTER * max(6, *map(len, labels), 0) + 14
        if has_band and column is columns[0]:
            band = f'width="{left + width + _MARGIN:.0f}" height="{height:.0f}" rx="6"'
            boxes.append(f'<rect class="band" {band}/><text x="{left}" y="17">axioms</text>')
        for node in column:
            if node.result:
                boxes.append(_box(node.result, anchors, left, node.y, width))
            else:
                arrows.append(f'<path d="M{left:.0f} {node.y:.0f}h{width:.0f}"{_NO_HEAD}/>')
            arrows += (_arrow(left + width, node.y, target) for target in node.after)
        left += width + _GAP
    total = left - _GAP + _MARGIN
    head = f'<marker id="{marker}" viewBox="0 0 6 6" refX="5" refY="3" markerWidth="6"'
    head += ' markerHeight="6">'
    return (
        f'<svg class="graph" viewBox="0 0 {total:.0f} {height:.0f}" aria-label="Dependency graph"'
        f' style="max-width:{total:.0f}px;min-width:{total * 0.62:.0f}px">'
        f'<defs>{head}<path d="M0 0L6 3L0 6z"/></marker></defs>'
        f'{"".join(boxes)}<g class="arrows" marker-end="url(#{marker})">'
        f"{''.join(arrows)}</g></svg>"
    )


def direct_uses(statements: Sequence[Statement]) -> dict[Statement, list[Statement]]:
    """What each statement uses, less what it also reaches through something else that it uses."""
    below: dict[Statement, set[Statement]] = {}
    direct = {}
    for statement in statements:
        implied = {s for used in statement.uses for s in below[used]}
        direct[statement] = [used for used in dict.fromkeys(statement.uses) if used not in implied]
        below[statement] = implied | set(statement.uses)
    return direct


def _columns(
    results: Sequence[StatementResult], uses: Mapping[Statement, list[Statement]]
) -> list[list[_Node]]:
    """Axioms have the first column to themselves. One that uses a theorem has to follow it."""
    depth: dict[Statement, int] = {}
    for result in results:
        deepest = max((depth[used] for used in uses[result.statement]), default=0)
        depth[result.statement] = 0 if result.verdict == "assumed" and not deepest else deepest + 1
    for result in reversed(results):  # shorten arrows, by moving a statement up to its first user
        users = [depth[user] for user in depth if result.statement in uses[user]]
        if result.verdict != "assumed" and len(users) > len(uses[result.statement]):
            depth[result.statement] = min(users) - 1
    columns: list[list[_Node]] = [[] for _ in range(max(depth.values()) + 1)]
    trails: dict[Statement, list[_Node]] = {}  # a statement's box, and its lane in later columns
    for result in results:
        node = _Node(result)
        trails[result.statement] = [node]
        columns[depth[result.statement]].append(node)
        for used in uses[result.statement]:
            trail, span = trails[used], depth[result.statement] - depth[used]
            if span == 0:
                node.beside.append(trail[0])
                trail[0].beside.append(node)
                continue
            while len(trail) < span:
                lane = _Node(None, [trail[-1]])
                trail[-1].after.append(lane)
                columns[depth[used] + len(trail)].append(lane)
                trail.append(lane)
            trail[span - 1].after.append(node)
            node.before.append(trail[span - 1])
    return [column for column in columns if column]


def _arrange(columns: list[list[_Node]]) -> None:
    """Sweep right and left, moving each node toward the mean height of its neighbours."""
    for column in columns:
        _settle(column, [0.0] * len(column))
    for sweep in range(24):
        for column in reversed(columns) if sweep % 2 else columns:
            for node in column:
                side = node.after if sweep % 2 else node.before
                near = side if side and sweep < 16 else node.before + node.after
                node.y = fmean(neighbour.y for neighbour in near + node.beside)
            column.sort(key=lambda node: node.y)
            _settle(column, [node.y for node in column])
    top = min(node.y for column in columns for node in column)
    for column in columns:
        for node in column:
            node.y += _HEADING + _BOX / 2 + 4 - top


def _settle(column: list[_Node], wishes: list[float]) -> None:
    """The heights nearest to those wished for that keep the order and leave room for each node."""
    offsets = [0.0]
    for above, below in pairwise(column):
        offsets.append(offsets[-1] + (above.height + below.height) / 2)
    groups: list[list[float]] = []  # nodes that touch move as one, to the mean of their wishes
    for wish, offset in zip(wishes, offsets, strict=True):
        groups.append([wish - offset])
        while len(groups) > 1 and fmean(groups[-2]) > fmean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    starts = [start for group in groups for start in [fmean(group)] * len(group)]
    for node, start, offset in zip(column, starts, offsets, strict=True):
        node.y = start + offset


def _label(result: StatementResult) -> str:
    name = result.statement.id
    return (
        f"{MARKS[result.verdict]} {name if len(name) <= _LONGEST else name[: _LONGEST - 1] + '…'}"
    )


def _box(
    result: StatementResult, anchors: Mapping[Statement, str], x: float, y: float, width: float
) -> str:
    statement = result.statement
    tip = escape(f"{outline.name(statement)} ({result.verdict}) {statement.title}".strip())
    return (
        f'<a href="#{anchors[statement]}" class="{result.verdict}"><title>{tip}</title>'
        f'<rect x="{x:.0f}" y="{y - _BOX / 2:.0f}" width="{width:.0f}" height="{_BOX}" rx="4"/>'
        f'<text x="{x + 7:.0f}" y="{y + 4:.0f}">{escape(_label(result))}</text></a>'
    )


def _arc(x: float, start: float, end: float) -> str:
    """An arrow between two boxes of one column, on their left."""
    bulge = x - min(_ARCS + 4, 16 + abs(end - start) / 6)
    curve = f"C{bulge:.0f} {start + 4:.0f} {bulge:.0f} {end - 4:.0f} {x - 5:.0f} {end - 4:.0f}"
    return f'<path d="M{x:.0f} {start + 4:.0f}{curve}h5"/>'


def _arrow(x: float, y: float, target: _Node) -> str:
    middle, head = x + _GAP / 2, "" if target.result else _NO_HEAD
    curve = (
        f"C{middle:.0f} {y:.0f} {middle - 4:.0f} {target.y:.0f} {x + _GAP - 5:.0f} {target.y:.0f}"
    )
    return f'<path d="M{x:.0f} {y:.0f}{curve}h5"{head}/>'
