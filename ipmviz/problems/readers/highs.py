"""HiGHS as a file reader."""

import tempfile
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

from ipmviz.problems.errors import InputError
from ipmviz.problems.model import Problem


def read_with_highs(text: str, suffix: str) -> Problem:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model" + suffix)
        path.write_text(text, encoding="utf-8")
        if highs.readModel(str(path)) == highspy.HighsStatus.kError:
            raise InputError("The file cannot be read.")
    model = highs.getModel()
    lp, h, a = model.lp_, model.hessian_, model.lp_.a_matrix_
    n = lp.num_col_
    Q = None
    if h.dim_:
        T = sparse.csc_array((h.value_, h.index_, h.start_), shape=(n, n))
        Q = (T + sparse.tril(T, -1).T).tocsr()
    return Problem(
        tuple(lp.col_names_),
        lp.sense_ == highspy.ObjSense.kMaximize,
        np.array(lp.col_cost_),
        sparse.csc_array((a.value_, a.index_, a.start_), shape=(lp.num_row_, n)).tocsr(),
        np.array(lp.row_lower_),
        np.array(lp.row_upper_),
        tuple(lp.row_names_),
        np.array(lp.col_lower_),
        np.array(lp.col_upper_),
        lp.offset_,
        Q,
    )
