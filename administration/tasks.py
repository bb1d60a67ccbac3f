"""The readers are large, and most workers never need them, so they are imported only when there is work."""

from datetime import timedelta

from celery import shared_task

from administration.models import Upload
from audit import clock

KEPT_FOR = timedelta(days=1)


@shared_task
def work_on_uploads() -> None:
    if Upload.objects.filter(state__in=Upload.WORKING).exists():
        from administration.uploads import work

        work.work()


@shared_task
def forget_old_uploads() -> None:
    Upload.objects.filter(uploaded_at__lt=clock.now() - KEPT_FOR).delete()
