"""A whole install as one zip, which restores to either database and under any later release.

Format 1 has ``manifest.json`` (the format, the applied migrations, each model's row count), ``rows/<model>.jsonl``
(a line of column names, then a line a row) and ``files/<stored name>``. No model is named here: the migrations
describe the tables, both when reading and when restoring.
"""

from reviews.backup.reading import restore
from reviews.backup.writing import Contents, back_up

__all__ = ["Contents", "back_up", "restore"]
