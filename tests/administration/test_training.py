import io
import re

import pytest
from django.core.management import call_command
from django.template.loader import render_to_string
from django.urls import URLPattern, get_resolver

from dispatch import training
from dispatch.errors import Failure
from notices.models import Channel, Delivery
from railroad.models import Railroad
from tests import railway
from tests.stack import Stack, on_test_database

MARK = "TRAINING: NOT FOR OPERATING USE"


@pytest.fixture
def practice(shift):
    Railroad.objects.update(is_training=True)
    return shift


def plain_paths(patterns, above="/"):
    for each in patterns:
        if isinstance(each, URLPattern):
            yield above + str(each.pattern)
        elif not str(each.pattern).startswith("api/"):
            yield from plain_paths(each.url_patterns, above + str(each.pattern))


def test_every_screen_is_marked(practice, sam):
    paths = [path for path in plain_paths(get_resolver().url_patterns) if path.endswith("/") and "<" not in path]
    answers = {path: sam.get(path) for path in [*paths, "/api/v1/docs/", "/no-such-page/"]}
    pages = {path: each.text for path, each in answers.items() if "text/html" in each["Content-Type"] and each.text}
    assert {"/desk/", "/field/", "/sign-in/", "/no-such-page/"} <= pages.keys()
    assert [path for path, text in pages.items() if MARK not in text] == []


def test_the_page_for_a_server_error_is_marked_without_the_database(settings):
    assert MARK not in render_to_string("500.html")
    settings.TRAINING = True
    assert MARK in render_to_string("500.html")


def test_printouts_text_copies_and_downloads_are_marked(practice, sam):
    page = f"/authorities/{practice.work(railway.T1, '12', '14').ok['id']}/"
    assert f'<p class="stamp">{MARK}' in sam.get(page).text
    assert sam.get(f"{page[:-1]}.txt").text.startswith(MARK)
    call_command("printout", stdout=(printout := io.StringIO()))
    assert MARK in printout.getvalue()
    assert 'filename="TRAINING-' in sam.get("/settings/territory/territory.zip")["Content-Disposition"]


def test_a_working_railroad_is_not_marked_and_cannot_be_made_a_training_one(shift, sam, settings):
    shift.post("railroad/", {"is_training": True}, "sam")
    assert "TRAINING" not in sam.get("/desk/").text + sam.get("/field/").text
    settings.TRAINING = True
    with pytest.raises(Failure, match="not made in training"):
        training.mark()


def test_training_data_is_never_served_as_a_railroads(practice):
    with pytest.raises(Failure, match="holds training data"):
        training.mark()


def test_nothing_is_sent_outside(practice):
    channel = {"name": "Out", "url": "json://127.0.0.1:9/", "audience": "desk"}
    assert practice.post("channels/", channel, "sam").status == 403
    Channel.objects.create(**channel)
    practice.work(railway.T1, "12", "20").ok
    practice.bulletin("A", "14", "15", mph=10).ok
    assert (len(practice.notices(railway.T1)), Delivery.objects.count()) == (1, 0)


def test_training_starts_as_a_copy_on_a_database_of_its_own(transactional_db, shift, tmp_path):
    shift.work(railway.T1, "12", "14").ok
    before = shift.events()
    with on_test_database(tmp_path) as stack:
        stack.start("--training")
        status, page = stack.get(re.search(r"Sam Stone: http://[^/]+(\S+)", stack.log)[1])
        assert (status, MARK in page) == (200, True)
        inside = Stack(stack.folder.path)
        counts = "SELECT (SELECT count(*) FROM railroad_subdivision), (SELECT count(*) FROM authorities_authority)"
        assert inside.sql(counts) == [(3, 0)]
        inside.close()
    assert shift.events() == before
