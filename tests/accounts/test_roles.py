from audit.models import Entry
from imports.services import import_territory
from railroad.models import Employee


def role_changes():
    return [(each.actor, each.summary) for each in Entry.objects.filter(event="employee.role_changed")]


def test_a_role_changed_by_an_import_is_journaled_and_a_new_craft_is_not(tmp_path):
    people = tmp_path / "people.csv"
    people.write_text("username,name,initials,role,craft\namy,Amy Adams,AA,supervisor,\nbob,Bob Burke,BB,employee,x\n")
    import_territory(path=people)
    assert role_changes() == [("", "The role of Amy Adams was changed from employee to supervisor.")]


def test_only_a_supervisor_says_which_dispatchers_are_trainees(shift):
    path = {each.username: f"accounts/{each.id}/training/" for each in Employee.objects.all()}
    assert shift.post(path["dean"], {"trainee": True}).status == 403
    shift.post(path["amy"], {"trainee": True}, user="sam").invalid("trainee")
    for _ in range(2):
        assert shift.post(path["dean"], {"trainee": True}, user="sam").ok["trainee"] is True
    assert role_changes() == [("sam", "The role of Dean Dunn was changed from dispatcher to trainee dispatcher.")]
