import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import reviews.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("reviews", "0006_scenarios_and_proposals"),
    ]

    operations = [
        migrations.AddField(
            model_name="review",
            name="batch_version",
            field=models.PositiveIntegerField(default=0, help_text="The batch's `tables_version` that it has taken."),
        ),
        migrations.AddField(
            model_name="tableversion",
            name="own",
            field=models.ForeignKey(
                help_text="Never itself in force.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="reviews.tableversion",
            ),
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("type", models.CharField(max_length=100)),
                ("title", models.CharField(max_length=200)),
                ("version", models.PositiveIntegerField(default=0, help_text="Raised by every write.")),
                (
                    "tables_version",
                    models.PositiveIntegerField(default=0, help_text="The version that last changed a shared table."),
                ),
                (
                    "import_version",
                    models.PositiveIntegerField(default=0, help_text="The version that last read a zip."),
                ),
                (
                    "findings",
                    reviews.models.fields.ExactJSONField(default=list, help_text="The warnings from reading that zip."),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ("-updated_at", "-id"),
            },
        ),
        migrations.AddField(
            model_name="review",
            name="batch",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="reviews",
                to="reviews.batch",
            ),
        ),
        migrations.CreateModel(
            name="BatchExport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "left_out",
                    reviews.models.fields.ExactJSONField(
                        default=list, help_text="Each `state` that has no files, `why`, and its `review`."
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="exports", to="reviews.batch"
                    ),
                ),
                ("exports", models.ManyToManyField(related_name="+", to="reviews.export")),
                (
                    "requested_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="BatchStep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[("queued", "Queued"), ("running", "Running"), ("done", "Done"), ("failed", "Failed")],
                        db_index=True,
                        default="queued",
                        max_length=16,
                    ),
                ),
                ("background", models.BooleanField(default=False, help_text="Lets others' jobs go first.")),
                ("progress", models.FloatField(default=0, help_text="From 0 to 1.")),
                ("step", models.CharField(blank=True, help_text="What it is doing now.", max_length=200)),
                ("error", models.TextField(blank=True, help_text="Why it failed, with the remedy.")),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("sent_at", models.DateTimeField(help_text="When the queue last accepted it.", null=True)),
                ("heartbeat_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                ("batch_version", models.PositiveIntegerField()),
                (
                    "folder",
                    models.CharField(blank=True, help_text="For a new review, its folder in the zip.", max_length=200),
                ),
                (
                    "source",
                    models.FileField(
                        blank=True, help_text="That folder, zipped, with the shared settings filled in.", upload_to=""
                    ),
                ),
                (
                    "prefer_shared",
                    models.BooleanField(default=False, help_text="A shared row replaces an own row of the same key."),
                ),
                ("reason", models.TextField(blank=True)),
                ("findings", reviews.models.fields.ExactJSONField(default=list, help_text="Why it failed.")),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="steps", to="reviews.batch"
                    ),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "review",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reviews.review"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="SharedTable",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("added_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("added_version", models.PositiveIntegerField()),
                ("ended_version", models.PositiveIntegerField(null=True)),
                ("name", models.CharField(max_length=100)),
                ("filename", models.CharField(max_length=255)),
                ("upload", models.FileField(upload_to="")),
                ("parquet", models.FileField(upload_to="")),
                ("digest", models.CharField(help_text="The engine's hash of the parsed table.", max_length=64)),
                ("rows", models.PositiveBigIntegerField()),
                (
                    "findings",
                    reviews.models.fields.ExactJSONField(default=list, help_text="The warnings from reading it."),
                ),
                (
                    "added_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tables", to="reviews.batch"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.AddField(
            model_name="tableversion",
            name="shared",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reviews.sharedtable"
            ),
        ),
        migrations.AddConstraint(
            model_name="sharedtable",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_version__isnull", True)), fields=("batch", "name"), name="one_shared_table"
            ),
        ),
    ]
