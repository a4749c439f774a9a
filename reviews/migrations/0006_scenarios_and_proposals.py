import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import reviews.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("reviews", "0005_sign_off"),
    ]

    operations = [
        migrations.CreateModel(
            name="Carryover",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("years", models.PositiveSmallIntegerField(help_text="How far its dates were moved on.")),
                ("other_state", models.BooleanField()),
                (
                    "checked_version",
                    models.PositiveIntegerField(help_text="When an analyst vouched for what came over.", null=True),
                ),
                (
                    "review",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="carryover", to="reviews.review"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reviews.review"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("added_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("added_version", models.PositiveIntegerField()),
                ("ended_version", models.PositiveIntegerField(null=True)),
                ("figure", models.CharField(max_length=500)),
                ("kind", models.CharField(max_length=16)),
                ("value", models.FloatField(blank=True, null=True)),
                ("min", models.FloatField(blank=True, null=True)),
                ("max", models.FloatField(blank=True, null=True)),
                ("reason", models.TextField(blank=True, max_length=10000)),
                ("label", models.TextField(help_text="What the source called the figure.")),
                (
                    "format",
                    reviews.models.fields.ExactJSONField(
                        help_text="The style and digits that the source printed it with."
                    ),
                ),
                (
                    "computed",
                    reviews.models.fields.ExactJSONField(
                        help_text="What its figures computed to in the source. Only for those who may see that."
                    ),
                ),
                (
                    "caution",
                    models.TextField(blank=True, help_text="Why its address may not mean here what it meant there."),
                ),
                (
                    "later_figure",
                    models.CharField(blank=True, help_text="Its address, with the period moved on.", max_length=500),
                ),
                (
                    "added_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "review",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="proposals", to="reviews.review"
                    ),
                ),
                (
                    "selection",
                    models.ForeignKey(
                        help_text="Once accepted.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="reviews.selection",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Scenario",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("added_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("added_version", models.PositiveIntegerField()),
                ("ended_version", models.PositiveIntegerField(null=True)),
                ("name", models.CharField(max_length=100)),
                ("adopted", models.BooleanField(default=False)),
                (
                    "added_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "review",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="scenarios", to="reviews.review"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="ScenarioSelection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("added_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("added_version", models.PositiveIntegerField()),
                ("ended_version", models.PositiveIntegerField(null=True)),
                ("figure", models.CharField(max_length=500)),
                ("kind", models.CharField(max_length=16)),
                ("value", models.FloatField(blank=True, null=True)),
                ("min", models.FloatField(blank=True, null=True)),
                ("max", models.FloatField(blank=True, null=True)),
                ("reason", models.TextField(blank=True, max_length=10000)),
                (
                    "added_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="selections", to="reviews.scenario"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.AddConstraint(
            model_name="scenario",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_version__isnull", True)), fields=("review", "name"), name="one_open_scenario"
            ),
        ),
    ]
