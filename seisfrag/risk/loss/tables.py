"""The expected loss at each level, and in a year."""

from collections.abc import Mapping, Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.risk.annual import Seismicity
from seisfrag.risk.loss.model import PARTS, LossModel
from seisfrag.risk.tally import Tally


class LossTally(Tally):
    """A collapse loses its own cost and nothing else. A failed run is left out."""

    def __init__(self, model: LossModel, levels: Sequence[float | None]) -> None:
        self._model, self._levels = model, levels
        super().__init__(len(levels), model.responses, self._price)

    def _price(self, responses: Mapping[str, Floats]) -> dict[str, Floats]:
        return self._model.price({name: np.abs(values) for name, values in responses.items()})

    def report(self, seismicity: Seismicity | None) -> Findings:
        """The table ``loss_by_level``; and ``annual_loss``, if the study has a hazard."""
        findings, options = Findings(), self._model.options
        (means, collapsed), parts = self.means(), self._parts()
        total = np.sum(list(parts.values()), axis=0)
        square = means["square"] + collapsed * options.collapse_cost**2
        variance = square - total**2
        findings.add(
            "loss_by_level",
            level=list(self._levels),
            **parts,
            total=total,
            std=np.sqrt(np.where(variance <= 1e-13 * square, 0, variance)),
            demolition_probability=means["demolition_probability"],
            collapse_probability=collapsed,
            runs=self.runs,
        )
        if seismicity is None:
            return findings
        row = seismicity.a_year(parts, "The annual loss", findings)
        row["amount"] = row["total"] and row["total"] * options.replacement_cost
        row["replacement_cost"] = options.replacement_cost
        if self.any_failed:
            row["total_with_failed"] = seismicity.a_year(self._parts(True), "", Findings())["total"]
        findings.add("annual_loss", **row)
        return findings

    def _parts(self, failed_collapse: bool = False) -> dict[str, Floats]:
        means, collapsed = self.means(failed_collapse)
        means["collapse"] = collapsed * self._model.options.collapse_cost
        return {part: means[part] for part in PARTS}
