from notices import services
from notices.models import OPEN, Notice
from notices.sweep import handles
from railroad.writes import Write


@handles("notice.unacknowledged")
def escalate(write: Write, notice_id: int) -> None:
    notice = Notice.objects.filter(OPEN, id=notice_id).select_related("holder__employee").first()
    if notice is None:
        return
    notice.escalated_at = write.now
    notice.save(update_fields=["escalated_at"])
    minutes = int((write.now - notice.raised_at).total_seconds() // 60)
    services.tell_supervisors(
        write,
        text=f"{notice.holder.title} has not acknowledged after {minutes} minutes: {notice.text}",
        subject=f"notice:{notice.id}",
        authority_id=notice.authority_id,
        bulletin_id=notice.bulletin_id,
    )
