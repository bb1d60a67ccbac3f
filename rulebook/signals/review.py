"""The review of a whole layout. What the files do not say is "not checked", never "passed"."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from rulebook.signals import aspects, spacing, turnouts
from rulebook.signals.blocks import Blocks
from rulebook.signals.findings import Finding, Outcome
from rulebook.signals.plant import Aspect, ElementKind, Plant, Turnout
from rulebook.territory import Subdivision, SwitchKind, Territory


def review(
    territory: Territory, plants: Mapping[int, Plant], defined: Sequence[Aspect], *, today: date
) -> list[Finding]:
    """Review the subdivisions that `plants` has an entry for. The worst findings come first."""
    findings = list(aspects.review(defined, today))
    for subdivision_id, plant in plants.items():
        subdivision = territory.subdivisions[subdivision_id]
        found = [*_signals(territory, subdivision, plant), *_switches(territory, subdivision, plant), *_elements(plant)]
        findings += [replace(finding, subdivision=subdivision.name) for finding in found]
    return sorted(findings, key=lambda finding: list(Outcome).index(finding.outcome))


def _signals(territory: Territory, subdivision: Subdivision, plant: Plant) -> Iterator[Finding]:
    blocks = Blocks(territory, subdivision, plant.signals + plant.signals_beyond)
    yield from spacing.review(blocks, plant.braking)
    governed = [span for block in blocks.of.values() for span in block.spans]
    for track in subdivision.tracks:
        signaled = [track.span(each.low, each.high) for each in track.stretches if each.signaled]
        for gap in (part for span in signaled for part in span.without(governed)):
            subject = f"{track.name}, {subdivision.scale.named(gap.low)} to {subdivision.scale.named(gap.high)}"
            yield Finding(spacing.SECTION, subject, Outcome.NOT_CHECKED, "No signal on file governs this track.")


def _switches(territory: Territory, subdivision: Subdivision, plant: Plant) -> Iterator[Finding]:
    described = {turnout.switch_id: turnout for turnout in plant.turnouts}
    for switch in subdivision.switches:
        signaled = any(stretch.signaled for zone in switch.zones for stretch in territory.stretches(zone))
        if switch.subdivision_id != subdivision.id or switch.kind == SwitchKind.DIAMOND:
            continue
        if signaled or switch.id in described:
            turnout = described.get(switch.id, Turnout(switch.id))
            yield turnouts.shunt_fouling(switch.name, turnout)
            if switch.kind == SwitchKind.SPRING:
                yield from turnouts.spring_switch(switch.name, turnout)


def _elements(plant: Plant) -> Iterator[Finding]:
    for element in plant.elements:
        subject = f"Roadway element {element.name}"
        if element.kind == ElementKind.STRAP_IRON:
            detail = "Strap iron is barred above a speed that Clearpoint does not hold. Compare it with the section."
            yield Finding("236.532", subject, Outcome.NOT_CHECKED, detail)
