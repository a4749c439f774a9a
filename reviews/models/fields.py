import base64
import json
import zlib
from typing import TYPE_CHECKING, Any

from django.db import models

if TYPE_CHECKING:
    _Field = models.Field[Any, Any]
else:
    _Field = models.Field

_PACKED = "zlib:"
_LONGEST_UNPACKED = 20_000


class ExactJSONField(_Field):
    """JSON kept as text, so that it comes back exactly as written on every database.

    PostgreSQL's own JSON type reorders keys and respells numbers, which would break hashes.
    With `packs`, a long value is written compressed. Either form is always read, so that takes no migration.
    """

    def __init__(self, *args: Any, packs: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.packs = packs

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: Any) -> str | None:
        if value is None:
            return None
        text = json.dumps(value, allow_nan=False)
        if self.packs and len(text) > _LONGEST_UNPACKED:
            return _PACKED + base64.b64encode(zlib.compress(text.encode())).decode()
        return text

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        if value is None:
            return None
        if value.startswith(_PACKED):
            return json.loads(zlib.decompress(base64.b64decode(value.removeprefix(_PACKED))))
        return json.loads(value)
