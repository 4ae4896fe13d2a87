"""The two kinds of dictionary whose values may be anything."""

from typing import Any

Keys = dict[str, Any]  # of a table, or the tables of a file, as given and not yet checked
JsonObject = dict[str, Any]
