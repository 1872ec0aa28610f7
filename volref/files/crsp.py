"""The conventions of CRSP, which write a remark about a value into the value itself.

They are recognised by CRSP's headings or, where those were renamed, by the values.
"""

import numpy as np
import pandas as pd

from volref.files.report import Report, counted, listed
from volref.files.table import Table
from volref.inputs.words import plain

HEADINGS = {"permno", "permco", "prc", "altprc", "retx", "dlret"}
MISSING_RETURNS = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)


def _headings(table: Table) -> list[str]:
    return [plain(cell) for cell in table.headings[0]] if table.headings else []


def midpoints(rows: pd.DataFrame, table: Table, at: int, report: Report) -> pd.DataFrame:
    """On a day with no trade, the price is the midpoint of the bid and ask, with a minus sign."""
    headings, values = _headings(table), rows["value"].to_numpy()
    is_prc = headings[at : at + 1] in (["prc"], ["altprc"])
    if (
        is_prc
        and "cfacpr" in headings
        and len(set(table.cells(headings.index("cfacpr"))) - {""}) > 1
    ):
        report.warn(
            "CFACPR changes, so these prices are not adjusted for a split. Read RET with "
            "read_returns, or divide PRC by CFACPR in the file."
        )
    if not (negative := values < 0).any():
        return rows
    # Where a true price or a return changes sign, its magnitude changes too.
    at_changes = np.abs(np.diff(np.log(np.abs(values))))[np.diff(negative)]
    if is_prc or (len(at_changes) >= 2 and np.quantile(at_changes, 0.9) < 0.15):
        (report.note if is_prc else report.warn)(
            f"Removed the minus sign from {counted(int(negative.sum()), 'price')}: it is CRSP's "
            "mark for the midpoint of bid and ask, on a day with no trade."
        )
        return rows.assign(value=np.abs(values))
    return rows


def without_codes(rows: pd.DataFrame, table: Table, at: int, report: Report) -> pd.DataFrame:
    """A missing return is coded as -66, -99 or the like, which no return in decimals can be."""
    coded = rows["value"].isin(MISSING_RETURNS)
    if not coded.any():
        return rows
    codes = listed(f"{code:g}" for code in sorted(set(rows["value"][coded])))
    others = rows["value"][~coded]
    if not HEADINGS.isdisjoint(_headings(table)) or others.min() >= -1:
        report.dropped(rows["line"][coded].tolist(), f"with a missing-value code of CRSP, {codes}")
        return rows[~coded]
    if others.min() > -30:
        report.warn(
            f"Returns of exactly {codes} were kept, the first on line {rows['line'][coded].min()}. "
            "If they are codes for a missing value, as in CRSP, clear those cells."
        )
    return rows
