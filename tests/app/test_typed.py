import pytest
from hypothesis import given
from hypothesis import strategies as st

from siyana.app.typed import typed_number, typed_numbers
from siyana.app.uploads import safe_name
from siyana.domain.errors import InputError
from siyana.domain.i18n.language import Language
from siyana.flows.run.starting import launcher


@given(st.integers(-(10**12), 10**12), st.sampled_from(["western", "arabic"]))
def test_a_number_is_read_as_the_reports_print_it(cents, digits):
    assert typed_number(Language("ar", digits=digits).number(cents / 100, 2), "") == cents / 100


@pytest.mark.parametrize(
    "text", ["", "1,5", "0,500", "1.000,5", "1 500", "nan", "inf", "1e999", "1.2.3", "."]
)
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(InputError):
        typed_number(text, "")


def test_a_list_may_be_typed_or_pasted_from_a_spreadsheet():
    assert typed_numbers("1, 2.5;3\t4\r\n٥،", "") == [1, 2.5, 3, 4, 5]


@given(st.text())
def test_any_name_becomes_a_plain_visible_file_name(stem):
    name = safe_name(f"{stem}x.csv")
    assert not set(name) & set('/\\:*?"<>|\0')
    assert name[0] != "."
    assert len(name.encode()) < 255


def test_the_windows_launcher_survives_an_awkward_user_name():
    name, text = launcher("win32", r"C:\Users\علي 100%\python.exe")
    assert name.endswith(".cmd")
    assert 'set "PYTHON=C:\\Users\\علي 100%%\\python.exe"\r\n' in text
