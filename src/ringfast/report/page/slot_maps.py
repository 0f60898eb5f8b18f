"""Each wavelength's time slots against the spans, as drawings in the page."""

from collections.abc import Iterator
from html import escape

import numpy as np

from ringfast.model.circuits import PROTECTIONS, Protection
from ringfast.model.plan import PlanData
from ringfast.model.slot_names import PER_VC4, slots_text
from ringfast.report.spectrum import channel_label
from ringfast.report.text import counted, printable, shortened
from ringfast.report.traffic import span_name

_MOST_SPANS = 100
_MOST_SEGMENTS = 10_000  # as many as the page's tables show
_OPEN_UP_TO = 24  # wavelengths; more are folded
_LEFT, _TOP, _WIDTH, _ROW = 200, 18, 960, 16  # in pixels: the margins, all slots, and one span
_LETTER = 6  # about what a letter of a label takes
_SPAN_LETTERS = 32
_TICKS = 16
_COLOURS = 8  # as many as page.css has


def slot_maps(plan: PlanData) -> str:
    if not (plan.slots and plan.slots.known.any()):
        return ""
    if plan.instance.nodes > _MOST_SPANS or len(plan.segments) > _MOST_SEGMENTS:
        return "<p>The time slots of so large a plan are not drawn; the segment table has them.</p>"
    wavelengths = np.unique(plan.segments[:, 3]).tolist()
    key = "a colour for each size; pale on a upsr's protection path" + "; new ones outlined" * bool(
        plan.in_service
    )
    return (
        f"<details{' open' * (len(wavelengths) <= _OPEN_UP_TO)}><summary>Time slots <small>"
        f"{counted(len(wavelengths), 'wavelength')}; {key}</small></summary>"
        f"{''.join(_SlotMap(plan, wavelength).figure() for wavelength in wavelengths)}</details>"
    )


class _SlotMap:
    """Slots run from left to right, and spans from top to bottom."""

    def __init__(self, plan: PlanData, wavelength: int) -> None:
        self._plan, self._wavelength, self._nodes = plan, wavelength, plan.instance.nodes
        self._segments = np.flatnonzero(plan.segments[:, 3] == wavelength)
        self._capacity = int(plan.wavelength_lines.capacities(wavelength))
        self._unit, self._pitch = plan.wavelength_lines.unit(wavelength), _WIDTH / self._capacity
        self._sizes = np.unique(plan.instance.sizes).tolist()

    def figure(self) -> str:
        plan, lines = self._plan, self._plan.wavelength_lines
        protection = plan.instance.protection_codes[plan.segments[self._segments, 0]].max()
        caption = [f"<b>{channel_label(plan.channels, self._wavelength)}</b>"]
        caption += [_safe(lines.label(int(lines.codes(self._wavelength)))), PROTECTIONS[protection]]
        if unknown := int((~plan.stated_slots.known[self._segments]).sum()):
            caption.append(f"the slots of {counted(unknown, 'segment')} are not known")
        shapes = [self._box(0, self._capacity, 0, self._nodes, "free")]
        if protection == Protection.BLSR:
            half = self._capacity // 2
            shapes.append(self._box(half, self._capacity, 0, self._nodes, "spare", "protection"))
        shapes += [shape for segment in self._segments.tolist() for shape in self._circuit(segment)]
        return (
            f'<figure class="slots"><figcaption>{" &middot; ".join(caption)}</figcaption>'
            f'<svg viewBox="0 0 {_LEFT + _WIDTH + 2} {_TOP + _ROW * self._nodes + 2}" role="img">'
            f"{''.join((*self._axes(), *shapes))}</svg></figure>"
        )

    def _axes(self) -> Iterator[str]:
        per_number = PER_VC4 if self._unit == "VC-4" else 1
        yield f'<text class="end" x="{_LEFT - 8}" y="{_TOP - 6}">{self._unit}</text>'
        step = self._capacity // _TICKS
        for slot in range(0, self._capacity, max(step, per_number)):
            x = _LEFT + slot * self._pitch + 1
            yield f'<text x="{x:g}" y="{_TOP - 6}">{slot // per_number + 1}</text>'
        for link in range(self._nodes):
            name = _safe(shortened(span_name(self._plan.instance, link), _SPAN_LETTERS))
            yield f'<text class="end" x="{_LEFT - 8}" y="{_TOP + (link + 0.75) * _ROW:g}">{name}</text>'

    def _circuit(self, segment: int) -> Iterator[str]:
        plan, instance = self._plan, self._plan.instance
        circuit, origin, termination, _ = plan.segments[segment].tolist()
        if not (slots := plan.stated_slots.row(segment)):
            return
        service = instance.services[circuit] if instance.services else ""
        label = str(instance.ids[circuit]) if instance.ids else service or str(circuit)
        told = ", ".join(filter(None, (instance.called(circuit), service, slots_text(slots, self._unit))))
        look = f"s{self._sizes.index(len(slots)) % _COLOURS}"
        look += " new" * bool(plan.in_service and plan.kept_from[circuit] < 0)
        paths = [(origin, termination, look)]
        paths += [(termination, origin, f"{look} back")] * (instance.protection[circuit] == "upsr")
        yield f"<g><title>{_safe(told)}</title>"
        for run in np.split(slots, np.flatnonzero(np.diff(slots) > 1) + 1):
            for start, end, kind in paths:
                for top, bottom in [(start, end)] if start < end else [(start, self._nodes), (0, end)]:
                    if top < bottom:
                        yield self._box(
                            int(run[0]) - 1, int(run[-1]), top, bottom, kind, label * (kind == look)
                        )
        yield "</g>"

    def _box(self, left: int, right: int, top: int, bottom: int, kind: str, label: str = "") -> str:
        """The label lies flat or stands upright, as it fits."""
        x, y = _LEFT + left * self._pitch, _TOP + top * _ROW
        width, height, length = (right - left) * self._pitch, (bottom - top) * _ROW, _LETTER * len(label)
        box = f'<rect class="{kind}" x="{x:g}" y="{y}" width="{width:g}" height="{height}"/>'
        if not label or not (length <= width or (length <= height and width >= 2 * _LETTER)):
            return box
        place = f"translate({x + width / 2:g} {y + height / 2:g}){' rotate(-90)' * (length > width)}"
        return f'{box}<text class="on" transform="{place}">{_safe(label)}</text>'


def _safe(text: str) -> str:
    return escape(printable(text))
