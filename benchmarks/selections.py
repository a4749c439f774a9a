"""What the benchmarks of previews and saves share: an analyst who selects on the commercial auto example by API."""

import shutil
from itertools import count
from pathlib import Path

from exhibits.examples import example_folder

_turns = count(1)


def auto_archive(folder):
    with example_folder("commercial-auto") as example:
        return Path(shutil.make_archive(str(folder / "review"), "zip", example)).read_bytes()


def judgments(result):
    """The usual things to select, for trucks and for private passenger types."""
    addresses = [
        "trend.ttt-otc-severity-500/selected/annual_change",
        "development.ttt-bi.multistate/selected/15",
        "indication.ttt-liability/total/credibility",
        "indication.ttt-liability/total/selected_change",
        "trend.ppt-collision-severity-500/selected/annual_change",
        "development.ppt-pd.multistate/selected/27",
        "indication.ppt-liability/total/selected_change",
    ]
    figures = [result.figure(address) for address in addresses]
    assert None not in figures, addresses[figures.index(None)]
    return figures


class Selector:
    """Each value is new, so that no earlier answer is reused, and within 0.02 of the example's own."""

    def __init__(self, api, review):
        self.api, self.review = api, review
        self.version = api.settled(review, seconds=300)["version"]

    def preview(self, figure):
        self.api.ok("POST", f"{self.review}selections/preview/", json=self._value(figure))

    def save(self, figure):
        selection = self._value(figure)
        assert self._save(selection)[figure.address] == selection["value"]

    def exclude(self, figure):
        self._save({"figure": figure.address, "kind": "exclude", "reason": "Benchmark"})

    def _value(self, figure):
        value = round(figure.value - (next(_turns) * 0.6180339887) % 1 * 0.02, 6)
        return {"figure": figure.address, "kind": "value", "value": value, "reason": "Benchmark"}

    def _save(self, selection):
        """The figures of the selection's exhibit, once they are those with the selection."""
        saved = self.api.ok("POST", f"{self.review}selections/", json=selection, version=self.version)
        self.version = saved["added_version"]
        route = f"{self.review}figures/?wait=10&exhibit={selection['figure'].partition('/')[0]}"
        while (response := self.api.send("GET", route)).status_code == 202:
            pass
        assert response.ok, response.text
        return response.json()["figures"]
