"""A batch of toy reviews, worked by hand. Cars are shared: 0% on 600, and +10% in `NEW_CARS`.

Trucks are each state's own, on 200: +20% in TN and +40% in KY. So TN is +5% and KY +10%, and then +12.5% and +17.5%.
"""

import io
import zipfile

from tests.toy import HEADER

CARS_ROWS = HEADER + "cars,2022-12-31,300,270\ncars,2023-12-31,300,330\n"
NEW_CARS = CARS_ROWS.replace("270", "330")
TN_TRUCKS = HEADER + "trucks,2022-12-31,100,110\ntrucks,2023-12-31,100,130\n"
KY_TRUCKS = HEADER + "trucks,2022-12-31,100,130\ntrucks,2023-12-31,100,150\n"
CLASHING = TN_TRUCKS + "cars,2023-12-31,300,999\n"
SHARED_SETTINGS = 'type = "toy"\ntitle = "Toys, 2024"\n\n[assumptions.all]\neffective_date = 2024-07-01\n'
FILES = {
    "shared/review.toml": SHARED_SETTINGS,
    "shared/data/experience.csv": CARS_ROWS,
    "TN/data/experience.csv": TN_TRUCKS,
    "KY/data/experience.csv": KY_TRUCKS,
}


def batch_zip(changes=None, *, within=""):
    """`FILES`, with these changed; a file of None is left out."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in (FILES | (changes or {})).items():
            if text is not None:
                archive.writestr(within + name, text)
    file.name = "toys.zip"
    file.seek(0)
    return file
