import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reviews", "0003_uploads"),
    ]

    operations = [
        migrations.AddField(
            model_name="review",
            name="prior",
            field=models.ForeignKey(
                blank=True,
                help_text="The review before this one, of the same type. Priors never lead in a circle.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="followers",
                to="reviews.review",
            ),
        ),
    ]
