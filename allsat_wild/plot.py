"""Pictures of families. Needs the `plot` extra.

Each function returns a Matplotlib figure, whose `savefig` writes PNG, SVG or PDF.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from typing import Any

from allsat_wild.base import polynomial as _polynomial
from allsat_wild.base.arguments import natural
from allsat_wild.base.errors import AllsatError, InputError
from allsat_wild.base.indexing import index_graph
from allsat_wild.base.text import label_text
from allsat_wild.family.family import Family
from allsat_wild.family.html import CELL_COLORS, CELL_MEANINGS, magnitude, text_color
from allsat_wild.family.layout import layout

__all__ = ["graph", "marginals", "roots", "rows", "sizes"]

_MOST_NAMED = 100  # labels whose names still fit beside them
_MOST_BARS = 30
_MOST_DRAWN = 20_000  # vertices
_MOST_ROWS = 2000  # more would be thinner than a pixel
_INK = "#2171b5"
_WHITE = (1, 1, 1, 1)


def graph(
    G: Any,
    family: Family | None = None,
    *,
    member: Iterable[Hashable] | None = None,
    positions: Mapping[Any, Any] | None = None,
) -> Any:
    """The graph showing one `member`, or else shaded by the share of a family's members that hold
    each vertex, or each edge if the labels are edges. With both, the family names the picture.

    `positions` maps vertices to points. By default they come from the attributes `pos`, or `x` and
    `y`, from labels that are (row, column) pairs, from a molecule's depiction, or from a layout.
    Shading costs `family.probabilities()`. Labels that are not the graph's raise `InputError`.

    >>> import allsat_wild as aw
    >>> G = [(1, 2), (2, 3)]
    >>> graph(G, aw.independent_sets(G)).get_suptitle()
    'Independent sets: marginals of 5 members'
    """
    indexed = index_graph(G, edges=True)
    vertices, edges = list(indexed.labels), list(indexed.edge_labels or ())
    if len(vertices) > _MOST_DRAWN:
        raise InputError(
            f"{len(vertices):,} vertices are too many to draw; the limit is {_MOST_DRAWN:,}"
        )
    pairs = list(zip(indexed.ends[0::2], indexed.ends[1::2], strict=True))
    shares, title = _shares(family, member)
    on_edges = bool(shares) and not set(shares) <= set(vertices) and set(shares) <= set(edges)
    colored = not on_edges and not set(shares) <= set(vertices)
    if colored and (
        member is None or not all(isinstance(x, tuple) and x[0] in indexed.labels for x in shares)
    ):
        raise InputError(
            "the labels are not this graph's vertices or edges; for a coloring, draw one member"
        )

    figure, axes = _figure(7, 6, title)
    if positions:
        points = [positions[name] for name in vertices]
    else:  # an index for edges leaves out NetworkX's vertex attributes
        points = layout(index_graph(G) if hasattr(G, "adjacency") else indexed)
    shading = _shading(list(shares.values()) if member is None else [0, 1], pale=member is not None)
    lines = [(points[u], points[v]) for u, v in pairs]
    _draw_edges(axes, lines, [shares.get(edge) if on_edges else None for edge in edges], shading)
    if colored:
        fills = _colors_of_images(vertices, dict(x for x in shares if isinstance(x, tuple)))
    else:
        fills = [_WHITE if on_edges else shading.to_rgba(shares.get(v, 0)) for v in vertices]
    _draw_vertices(axes, vertices, points, fills)
    if member is None and shares:
        figure.colorbar(shading, ax=axes, shrink=0.7, label="share of the members")
    axes.set_aspect("equal")
    axes.margins(0.07)
    axes.set_axis_off()
    return figure


def marginals(family: Family) -> Any:
    """The share of the members that hold each label, for a family without a graph to draw.

    Many labels, as in a feature model, are shown as a curve, beside bars for an even spread of
    those that are not fixed. It costs `family.probabilities()`, `always()` and `never()`.

    >>> import allsat_wild as aw
    >>> marginals(aw.models([[1, 2]])).get_suptitle()
    'Models: marginals of 3 members'
    """
    shares, title = _shares(family, None)
    ranked = sorted(shares, key=shares.__getitem__, reverse=True)
    is_long = len(ranked) > _MOST_BARS
    figure, bars = _figure(11 if is_long else 7, 1.5 + 0.2 * min(len(ranked), _MOST_BARS), title)
    if is_long:
        bars.remove()
        curve, bars = figure.subplots(1, 2)
        always, never = family.always(), family.never()
        curve.stairs([shares[x] for x in ranked], fill=True, color=_INK)
        curve.set(xlabel="labels, from the most common", ylabel="share of the members", ylim=(0, 1))
        ranked = [x for x in ranked if x not in always and x not in never]
        curve.set_title(f"{len(always):,} always in, {len(ranked):,} open, {len(never):,} never in")
        curve.spines[["top", "right"]].set_visible(False)
        ranked = ranked[:: math.ceil(len(ranked) / _MOST_BARS) or 1]
        bars.set_title("An even spread of the open labels")
    drawn = bars.barh(range(len(ranked)), [shares[x] for x in ranked], color=_INK)
    bars.bar_label(drawn, [f"{shares[x]:.2g}" for x in ranked], padding=2, fontsize=8)
    bars.set_yticks(
        range(len(ranked)), [_short(x, 36) for x in ranked], fontsize=8, parse_math=False
    )
    bars.set(xlabel="share of the members", xlim=(0, 1.08))
    bars.invert_yaxis()
    bars.spines[["top", "right"]].set_visible(False)
    return figure


def rows(family: Family, *, limit: int = 40) -> Any:
    """The first `limit` rows as a colored grid, one column per label. It lists no others.

    >>> import allsat_wild as aw
    >>> rows(aw.independent_sets([(1, 2), (2, 3), (3, 4)])).get_suptitle()
    'Independent sets: all 2 rows'
    """
    limit = min(natural(limit, "limit"), _MOST_ROWS)
    taken = [row.cells for row in islice(family.rows(), limit + 1)]
    shown, columns = taken[:limit], len(family.labels)
    which = "the first" if len(taken) > limit else "all"
    title = _titled(family, f"{which} {len(shown)} rows")
    figure, axes = _figure(min(3.6 + 0.36 * columns, 16), min(2.4 + 0.3 * len(shown), 14), title)
    from matplotlib.colors import to_rgb
    from matplotlib.patches import Patch

    if not shown or not columns:
        axes.set_axis_off()
        return figure
    colors = {symbol: to_rgb(color) for symbol, color in CELL_COLORS.items()}
    axes.imshow(
        [[colors[cell[0]] for cell in row] for row in shown], aspect="auto", interpolation="nearest"
    )
    axes.set_yticks([])
    if columns <= _MOST_NAMED:
        names = [_short(label) for label in family.labels]
        rotation = 90 if max(map(len, names)) > 2 else 0
        axes.set_xticks(range(columns), names, rotation=rotation, fontsize=8, parse_math=False)
        axes.xaxis.tick_top()
        axes.set_xticks([x - 0.5 for x in range(1, columns)], minor=True)
        axes.set_yticks([y - 0.5 for y in range(1, len(shown))], minor=True)
        axes.grid(which="minor", color="white", linewidth=1)
        axes.tick_params(which="both", length=0)
        if len(shown) <= 60:
            _write_cells(axes, shown, fontsize=8 if columns <= 40 else 6)
    else:
        axes.set_xlabel("place among the labels")
    used = {cell[0] for row in shown for cell in row}
    keys = [
        Patch(facecolor=CELL_COLORS[s], edgecolor="grey", label=f"{s}  {text}")
        for s, text in CELL_MEANINGS.items()
        if s in used
    ]
    figure.legend(handles=keys, loc="outside right center", frameon=False, fontsize=8)
    return figure


def sizes(family: Family) -> Any:
    """The share of the members that has each size. It costs `family.size_counts()`.

    >>> import allsat_wild as aw
    >>> sizes(aw.matchings([(1, 2), (2, 3)])).get_suptitle()
    'Matchings: sizes of 3 members'
    """
    counts = family.size_counts()
    total = sum(counts)
    figure, axes = _figure(7, 4, _titled(family, f"sizes of {magnitude(total)} members"))
    present = [
        k for k, count in enumerate(counts) if count and (len(counts) < 60 or count * 10**6 > total)
    ]
    axes.bar(
        present,
        [counts[k] / total for k in present],
        width=0.85 if len(present) < 60 else 1,
        color=_INK,
    )
    axes.set(xlabel="size", ylabel="share of the members")
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def roots(polynomial: Any) -> Any:
    """The complex roots of a `Family`'s polynomial, a `sympy.Poly` or a list of coefficients.

    >>> roots([1, 3, 1]).get_suptitle()
    'Roots of the polynomial (2 distinct)'
    """
    points = [complex(root) for root, _ in _polynomial.roots(polynomial)]
    figure, axes = _figure(
        7, 5, _titled(polynomial, f"roots of the polynomial ({len(points)} distinct)")
    )
    for line in (axes.axhline, axes.axvline):
        line(0, color="#c0c0c0", linewidth=0.8, zorder=1)
    axes.scatter([z.real for z in points], [z.imag for z in points], s=18, color=_INK, zorder=2)
    axes.set(xlabel="real part", ylabel="imaginary part")
    radii = sorted(abs(z) for z in points if z)
    # A far root would squeeze the others into a dot.
    if radii and radii[-1] > 30 * radii[len(radii) // 2]:
        axes.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(radii[len(radii) // 2])))
        axes.set_xlabel("real part (logarithmic away from 0)")
    return figure


def _figure(width: float, height: float, title: str) -> tuple[Any, Any]:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise AllsatError(
            "pictures need Matplotlib: install allsat-wild with the extra [plot]"
        ) from None

    class Picture(Figure):
        def _repr_png_(self) -> bytes:  # a notebook shows it even if pyplot was never imported
            import io

            self.savefig(buffer := io.BytesIO(), format="png")
            return buffer.getvalue()

    figure = Picture(figsize=(width, height), dpi=110, layout="constrained")
    figure.suptitle(title)
    return figure, figure.add_subplot()


def _shares(
    family: Family | None, member: Iterable[Hashable] | None
) -> tuple[dict[Any, float], str]:
    if member is not None:
        shares: dict[Any, float] = dict.fromkeys(member, 1.0)
        return shares, _titled(family, f"a member with {len(shares):,} elements")
    if family is None:
        raise InputError("give a family or a member to show")
    total = family.count()
    shares = family.probabilities() if total else dict.fromkeys(family.labels, 0.0)
    return shares, _titled(family, f"marginals of {magnitude(total)} members")


def _titled(family: object, what: str) -> str:
    title = f"{family._problem}: {what}" if isinstance(family, Family) and family._problem else what
    return title[0].upper() + title[1:]


def _write_cells(axes: Any, cells: list[tuple[str, ...]], fontsize: int) -> None:
    for y, row in enumerate(cells):
        for x, cell in enumerate(row):
            axes.text(x, y, cell, ha="center", va="center", size=fontsize, color=text_color(cell))


def _draw_edges(axes: Any, lines: list[Any], shares: list[float | None], shading: Any) -> None:
    from matplotlib.collections import LineCollection

    most = max((share for share in shares if share), default=1)
    colors = [shading.to_rgba(share) if share else "#a0a0a0" for share in shares]
    widths = [0.8 + 4 * (share or 0) / most for share in shares]
    axes.add_collection(LineCollection(lines, colors=colors, linewidths=widths, zorder=1))


def _draw_vertices(axes: Any, names: list[Any], points: list[Any], fills: list[Any]) -> None:
    if not names:
        return
    size = min(520.0, 16_000 / len(names))
    xs, ys = zip(*points, strict=True)
    axes.scatter(xs, ys, s=size, c=fills, edgecolors="#404040", linewidths=0.6, zorder=2)
    if len(names) > _MOST_NAMED:
        return
    for text, point, fill in zip(map(_short, names), points, fills, strict=True):
        inside = len(text) <= 3 and size > 30 * len(text)
        axes.annotate(
            text,
            point,
            xytext=(0, 0 if inside else 6 + math.sqrt(size) / 2),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=9 if len(names) <= 30 else 7,
            color="white" if inside and sum(fill[:3]) < 1.6 else "black",
            parse_math=False,
        )


def _colors_of_images(vertices: list[Any], images: dict[Any, Any]) -> list[Any]:
    from matplotlib import colormaps

    used = sorted(set(images.values()), key=str)
    palette = {image: colormaps["Set3"](i % 12) for i, image in enumerate(used)}
    return [palette[images[v]] if v in images else _WHITE for v in vertices]


def _shading(shares: list[float], *, pale: bool) -> Any:
    """Unless `pale`, the lightest blue is still one that shows on white."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    low, high = min(shares, default=0), max(shares, default=1)
    blues = ListedColormap(colormaps["Blues"](range(0 if pale else 56, 256)))
    return ScalarMappable(Normalize(*((low, high) if high - low > 1e-3 else (0, 1))), blues)


def _short(label: Hashable, most: int = 18) -> str:
    text = label_text(label, quoted=False)
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"
