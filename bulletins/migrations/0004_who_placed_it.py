from django.db import migrations

# For lines that are still in force: the foreman who asked for a Form B, and whoever reported a defect, a crossing or
# signal trouble from outside the office. Nothing stored says whose release left a speed behind.
PLACERS = """
    INSERT INTO bulletins_bulletin_placed_by (bulletin_id, holder_id)
    SELECT DISTINCT bulletin_id, holder_id FROM (
        SELECT bulletin_id, foreman_id AS holder_id FROM bulletins_formbrequest
        UNION ALL SELECT unnest(ARRAY[bulletin_id, warning_id]), reported_by_id FROM field_defect
        UNION ALL
        SELECT bulletin_id, holder.id FROM (
            SELECT bulletin_id, called.taken_by_id FROM crossings_call called
            JOIN crossings_malfunction report ON report.id = called.malfunction_id
            UNION ALL SELECT bulletin_id, taken_by_id FROM signaling_trouble WHERE about NOT LIKE 'signal_trouble:%'
        ) reported
        JOIN railroad_employee employee ON employee.id = taken_by_id AND employee.role <> 'dispatcher'
        JOIN railroad_holder holder ON holder.employee_id = employee.id
    ) placed
    WHERE bulletin_id IN (SELECT bulletin_id FROM bulletins_line WHERE voided_at IS NULL)
"""


class Migration(migrations.Migration):
    dependencies = [
        ("bulletins", "0003_reliefs_and_later_closures"),
        ("crossings", "0001_initial"),
        ("field", "0002_defect_warning"),
        ("signaling", "0001_initial"),
    ]

    operations = [migrations.RunSQL(PLACERS, migrations.RunSQL.noop)]
