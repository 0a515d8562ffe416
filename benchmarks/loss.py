"""What loss adds to a million runs, in time and in memory."""

from harness import EL_CENTRO, peak_memory, report, timed_run

RUNS = 10**6
LEVELS = [0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.9, 1.3]
LOSS = {"hazus": {"building_type": "S1", "code": "high", "occupancy": "COM4"}, "demolition": {}}


def study(storeys, yielding):
    def storey(number):
        own = {"height": 3.5, "mass": 1200 / storeys, "stiffness": f"{50e3 * storeys} * factor"}
        strength = f"{2500 * (storeys - number) / storeys} * factor"
        spring = {"type": "bilinear", "yield_force": strength, "hardening": 0.03}
        return own | {"hysteresis": spring} if yielding else own

    return {
        "variables": {"factor": {"dist": "lognormal", "mean": 1, "cov": 0.15}},
        "structure": {"type": "shear_building", "storeys": list(map(storey, range(storeys)))},
        "records": EL_CENTRO,
        "analysis": {"substeps": 1, "collapse_drift": 0.08},
        "intensity": {"measure": "sa", "period": 1, "levels": LEVELS},
        "limit_states": {"severe": "max_drift >= 0.02"},
        "hazard": {"levels": [0.01, 0.1, 3], "annual_rates": [0.1, 0.02, 1e-5]},
        "method": {"type": "mc", "samples": RUNS // len(LEVELS)},
    }


def compare(name, plain):
    priced, small = plain | {"loss": LOSS}, {"method.samples": 100}
    # In turn, so that a host whose speed drifts treats both alike.
    pairs = [[timed_run(each, warm_up=small).cpu for each in (plain, priced)] for _ in range(3)]
    without, with_loss = map(min, zip(*pairs, strict=True))
    report(f"{name}, a million runs", without, "s of CPU")
    report("  time with loss over time without", with_loss / without, at_most=1.2)
    report("  memory", peak_memory(priced) / peak_memory(plain), at_most=1.2)


if __name__ == "__main__":
    compare("One bilinear storey", study(1, yielding=True))
    # The hardest case: one history serves all levels, so a run costs least beside its loss.
    compare("Three elastic storeys", study(3, yielding=False))
