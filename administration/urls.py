from django.urls import path

from administration.views import backups, guided, roster, territory

urlpatterns = [
    path("first-run/<str:secret>/", guided.administrator, name="first-run"),
    path("setup/", guided.start, name="setup"),
    path("setup/railroad/", guided.railroad, name="setup-railroad"),
    path("setup/territory/", territory.territory, {"step": "territory"}, name="setup-territory"),
    path("setup/territory/uploads/<int:id>/", territory.upload, {"step": "territory"}),
    path("setup/people/", roster.people, {"step": "people"}, name="setup-people"),
    path("setup/people/links/", roster.password_links, {"step": "people"}),
    path("setup/desk/", guided.to_the_desk, name="setup-desk"),
    path("settings/territory/", territory.territory, name="territory"),
    path("settings/territory/uploads/<int:id>/", territory.upload, name="upload"),
    path("settings/territory/<slug:name>.<slug:suffix>", territory.download, name="territory-file"),
    path("settings/people/", roster.people, name="people"),
    path("settings/people/links/", roster.password_links, name="password-links"),
    path("settings/qualifications/", roster.qualifications, name="qualifications"),
    path("settings/trains/", roster.trains, name="trains"),
    path("settings/backups/", backups.backups, name="backups"),
    path("settings/training/", roster.training, name="training"),
]
