from hypothesis import given
from hypothesis import strategies as st

from siyana.domain.text import fold, id_key


@given(st.text(st.characters(max_codepoint=127)))
def test_an_invisible_mark_changes_no_key_of_plain_text(text):
    marked = "\u200f" + text
    assert (fold(marked), id_key(marked)) == (fold(text), id_key(text))
