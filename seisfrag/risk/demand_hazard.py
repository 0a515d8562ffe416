"""The annual rate at which a response reaches each of some values."""

from collections.abc import Mapping, Sequence

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.risk.annual import Seismicity
from seisfrag.risk.tally import Tally


class DemandTally(Tally):
    """Counts the runs at or above each value. A collapse is above them all."""

    def __init__(self, demands: Mapping[str, Sequence[float]], levels: int) -> None:
        self._marks = {f"{name} ≥ {x!r}": (name, x) for name in demands for x in demands[name]}
        super().__init__(levels, demands, self._reached)

    def _reached(self, responses: Mapping[str, Floats]) -> dict[str, Floats]:
        return {
            mark: (responses[name] >= x).astype(float) for mark, (name, x) in self._marks.items()
        }

    def report(self, seismicity: Seismicity | None) -> Findings:
        """The table ``demand_hazard``."""
        assert seismicity, "demands are a key of the hazard"
        findings = Findings()
        (shares, collapsed), (worst, lost) = self.means(), self.means(failed_collapse=True)
        doubts: dict[str, list[str]] = {}
        for mark, (name, value) in self._marks.items():
            subject, own = f"The rate of {mark}", Findings()
            row = seismicity.a_year({"share": shares[mark] + collapsed}, subject, own)
            rate = row["total"]
            cells = {key: row.get(key) for key in ("extrapolated_share", "missed_share")}
            if self.any_failed:
                upper = seismicity.a_year({"share": worst[mark] + lost}, "", Findings())
                cells["annual_rate_with_failed"] = upper["total"]
            if rate == 0 and not (shares[mark] + collapsed > 0).any():
                own.warnings.append(f"{subject} is 0 only in that no run reached it.")
            if own.warnings:  # those of a response's other values would say the same
                doubts.setdefault(name, own.warnings)
            findings.add(
                "demand_hazard",
                response=name,
                value=value,
                annual_rate=rate,
                return_period=1 / rate if rate and rate > 1e-300 else None,
                **cells,
            )
        findings.warnings += [text for texts in doubts.values() for text in texts]
        return findings
