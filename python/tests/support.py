import pandas as pd

CASE_TABLES = [
    "subsystems",
    "hydro",
    "tailrace",
    "thermal",
    "lines",
    "constraints",
    "constraint_terms",
    "demand",
    "inflows",
    "changes",
]
LATER_TABLES = ["recent_inflows", "block_changes", "blocks", "demand_parts", "rees", "ree_plants"]
RESULT_TABLES = ["hydro", "thermal", "lines", "subsystems", "constraints", "violations", "rees"]
STUDY_TABLES = ["scenarios", "risk", "percentiles", "energy_percentiles"]


def assert_same_tables(one, other, names):
    for name in names:
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)


def assert_same_case(one, other):
    assert (one.settings, one.penalties, one.risk) == (other.settings, other.penalties, other.risk)
    assert_same_tables(one, other, [*CASE_TABLES, *LATER_TABLES])


def assert_same_study(one, other):
    assert one.summary == other.summary
    assert_same_tables(one, other, STUDY_TABLES)


def assert_holds_csv(frame, path):
    """`frame` has the columns of the file and, exactly, its values."""
    file = pd.read_csv(path, dtype=object, keep_default_na=False)
    assert list(frame.columns) == list(file.columns)
    for column in file:
        if frame[column].dtype.kind == "f":
            numbers = pd.Series([float(text or "nan") for text in file[column]], dtype=float)
            assert frame[column].equals(numbers), column
        else:
            texts = [str(it).lower() if it in (True, False) else str(it) for it in frame[column]]
            assert texts == list(file[column]), column


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}
