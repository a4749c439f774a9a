"""Files for the review type `toy`. Worked by hand: trucks +20% on 200, cars 0% on 600, so +5% overall."""

import io
import zipfile

HEADER = "segment,period_end,loss_costs,losses\n"
EXPERIENCE = (
    HEADER + "trucks,2022-12-31,100,110\ntrucks,2023-12-31,100,130\ncars,2022-12-31,300,270\ncars,2023-12-31,300,330\n"
)
# A year on: trucks +40% and cars +10%, so +17.5% overall.
NEXT_EXPERIENCE = (
    HEADER + "trucks,2023-12-31,100,130\ntrucks,2024-12-31,100,150\ncars,2023-12-31,300,330\ncars,2024-12-31,300,330\n"
)
SETTINGS = 'type = "toy"\ntitle = "Toy, 2024"\nstate = "TN"\n\n[assumptions.all]\neffective_date = 2024-07-01\n'
TRUCKS = "indication.trucks/total/selected_change"
CARS = "indication.cars/total/selected_change"
OVERALL = "summary/total/selected_change"


def csv(text, name="experience.csv"):
    file = io.BytesIO(text.encode())
    file.name = name
    return file


def zipped(settings=SETTINGS, **tables):
    """A zipped review folder; a table of None is left out."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("review.toml", settings)
        for name, text in ({"experience": EXPERIENCE} | tables).items():
            if text is not None:
                archive.writestr(f"data/{name}.csv", text)
    file.name = "toy.zip"
    file.seek(0)
    return file


def selection_toml(figure, value, reason="Judgment"):
    return f'\n[[selections]]\nfigure = "{figure}"\nkind = "value"\nvalue = {value}\nreason = "{reason}"\n'
