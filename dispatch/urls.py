from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularSwaggerSplitView

import accounts.api
import administration.api
import administration.backups.api
import administration.uploads.api
import audit.api
import authorities.api
import bulletins.api
import crossings.api
import desk.api
import desk.transfer.api
import field.api
import notices.api
import occupants.api
import ontrack.api
import oversight.api
import railroad.api
import signaling.api
import trainsheet.api
from dispatch import pages
from dispatch.health import healthz
from dispatch.metrics import metrics
from gateway import openapi
from gateway.routes import patterns

ROUTES = [
    *audit.api.routes,
    *railroad.api.routes,
    *notices.api.routes,
    *occupants.api.routes,
    *bulletins.api.routes,
    *authorities.api.routes,
    *accounts.api.routes,
    *crossings.api.routes,
    *signaling.api.routes,
    *ontrack.api.routes,
    *trainsheet.api.routes,
    *field.api.routes,
    *oversight.api.routes,
    *administration.api.routes,
    *administration.backups.api.routes,
    *administration.uploads.api.routes,
    *desk.api.routes,
    *desk.transfer.api.routes,
]

api = [
    path("schema/", openapi.serve, name="schema"),
    path(
        "docs/", SpectacularSwaggerSplitView.as_view(url_name="schema", template_name="api_docs.html"), name="api-docs"
    ),
    *patterns(ROUTES),
    re_path("", pages.no_such_route),
]

urlpatterns = [
    path("", pages.home, name="home"),
    path("healthz", healthz),
    path("metrics", metrics),
    path("api/v1/", include(api)),
    path("", include("railroad.urls")),
    path("", include("notices.urls")),
    path("", include("bulletins.urls")),
    path("", include("authorities.urls")),
    path("", include("accounts.urls")),
    path("", include("crossings.urls")),
    path("", include("signaling.urls")),
    path("", include("ontrack.urls")),
    path("", include("trainsheet.urls")),
    path("", include("field.urls")),
    path("", include("oversight.urls")),
    path("", include("administration.urls")),
    path("", include("desk.urls")),
    path("", include("desk.transfer.urls")),
]
handler500 = pages.server_error
