from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

import audit.api
import authorities.api
import bulletins.api
import desk.api
import notices.api
import railroad.api
from dispatch import pages
from dispatch.health import healthz
from gateway.routes import patterns

ROUTES = [
    *audit.api.routes,
    *railroad.api.routes,
    *notices.api.routes,
    *bulletins.api.routes,
    *authorities.api.routes,
    *desk.api.routes,
]

api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    *patterns(ROUTES),
    re_path("", pages.no_such_route),
]

urlpatterns = [
    path("", pages.home, name="home"),
    path("healthz", healthz),
    path("api/v1/", include(api)),
    path("", include("railroad.urls")),
    path("", include("notices.urls")),
    path("", include("bulletins.urls")),
    path("", include("authorities.urls")),
    path("", include("desk.urls")),
]
