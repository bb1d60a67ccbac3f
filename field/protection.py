"""What a holder will still be protected by once it has given up an authority, or part of one."""

from dataclasses import dataclass

from django.db.models import Q

from audit import clock
from authorities import selectors as authorities
from authorities.drafts import Between
from authorities.models import Authority, Permit, Share, State
from bulletins import selectors as bulletins
from bulletins.models import LineShare
from railroad import territory as stored
from railroad.models import Holder
from rulebook import limits, rollups, wording
from rulebook.restrictions import Form
from rulebook.territory import Span


@dataclass(frozen=True)
class Left:
    kept: list[str]
    unprotected: list[str]  # The track given up that nothing in `kept` covers.


def left_after(authority: Authority, part: Between | None) -> Left:
    territory, use = stored.current(), authority.use
    given_up, kept = use.spans, _others(authority.holder, authority.pk)
    if part:
        where = {"track": part.track, "first": part.first, "last": part.last, "subdivision": part.subdivision}
        span, remaining = rollups.release(territory, use.limits, **where)
        given_up = [span]
        if authority.state == State.IN_EFFECT:
            kept.insert(0, (f"{authority.title}: {wording.summarize(territory, remaining)}", limits.spans(remaining)))
    covered = [span for _, spans in kept for span in spans]
    bare = [territory.describe(each) for span in given_up for each in span.without(covered)]
    return Left([text for text, _ in kept], bare)


def _others(holder: Holder, authority_id: int) -> list[tuple[str, list[Span]]]:
    """Only what protects now: not an authority still to be acknowledged, nor a Form B not compared or not begun."""
    shared = Share.objects.filter(employee__holder=holder, cleared_at=None).values("authority")
    held = authorities.authorities().filter(Q(holder=holder) | Q(pk__in=shared), state=State.IN_EFFECT)
    found = [(_described(each, holder), each.use.spans) for each in held.exclude(pk=authority_id).order_by("number")]
    coordinated = authorities.permits().filter(holder=holder, kind=Permit.Kind.COORDINATION, ended_at=None)
    found += [(each.text, each.use.spans) for each in coordinated]
    shared_lines = LineShare.objects.filter(employee__holder=holder, cleared_at=None).values("line")
    form_b = bulletins.lines().filter(Q(foreman=holder) | Q(id__in=shared_lines), bulletin__form=Form.B, voided_at=None)
    begun = form_b.filter(confirmed_at__isnull=False, starts__lte=clock.now())
    return found + [(f"{line.title}, Form B: {line.where}", list(line.restriction.spans)) for line in begun]


def _described(authority: Authority, holder: Holder) -> str:
    """With whatever makes it less than exclusive or current, which is easy to forget of a second authority."""
    terms, whose = authority.use.terms, "" if authority.holder == holder else f" of {authority.holder_name}"
    parts = [f"{authority.title}{whose}: {authority.summary}"]
    parts += dict.fromkeys(f"joint with {each.party.title}" for each in terms.joint)
    parts += [f"behind {train.title}" for train in terms.behind]
    parts += ["past its time limit"] if authority.until and authority.until <= clock.now() else []
    return ", ".join(parts)
