from ipmviz.studies.reproduce.ng_convex import rows


def test_every_optimum_is_reached_and_every_difference_has_a_note(shared_problems):
    found = {row.quantity: row for row in rows(shared_problems / "cosmesis.csv")}
    optima = [row for name, row in found.items() if name.endswith("optimum")]
    assert len(optima) == 16 and all(row.agrees for row in optima)
    assert all(row.agrees or row.note for row in found.values())
    for name in (
        "censored data: p",
        "economy: μ₀",
        "economy, barrier, short steps: iterations",
        "economy, barrier, long steps: iterations",
        "economy, centres, long steps: iterations",
        "quadratic, barrier, short steps: iterations",
        "quadratic, centres, short steps: iterations",
        "censored data, centres, long steps: iterations",
    ):
        assert found[name].agrees, name
