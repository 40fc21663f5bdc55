from ipmviz.studies.reproduce import wei


def test_only_the_known_misprints_differ_and_each_has_a_note():
    rows = wei.rows()
    differing = {row.quantity for row in rows if not row.agrees}
    assert differing == {
        "stalled s, inscribed-ellipsoid rule",
        "iteration 4: bound on the change of T²",
        "iteration 4: xᵀs*",
        "iteration 4: x*ᵀs",
        *(f"iteration {k}: d_s" for k in (2, 3, 4)),
        *(f"iteration {k}: bound on the change of d_{v}" for k in (1, 2, 3, 4) for v in "sx"),
    }
    assert all(bool(row.note) != row.agrees for row in rows)
    assert len(rows) - len(differing) > 30
