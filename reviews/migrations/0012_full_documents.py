from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reviews", "0011_formula_selections"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="full_document",
            field=models.FileField(
                blank=True,
                help_text="Once it is approved: the figures of a full calculation, in a file that opens by itself.",
                upload_to="",
            ),
        ),
    ]
