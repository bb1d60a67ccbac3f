from django.http import HttpRequest, HttpResponse

from gateway.security import Respond
from railroad import selectors as railroad


def marked_in_training(respond: Respond) -> Respond:
    """Middleware that puts TRAINING in the name of every file that is downloaded in training."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        disposition = response.get("Content-Disposition", "")
        if disposition.startswith("attachment") and railroad.settings().is_training:
            for start in ('filename="', "filename*=utf-8''"):
                disposition = disposition.replace(start, f"{start}TRAINING-", 1)
            response["Content-Disposition"] = disposition
        return response

    return middleware
