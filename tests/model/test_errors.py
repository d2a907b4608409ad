import pickle

from blife import Fault, InputError
from blife.model.errors import nearest, shown


def test_each_fault_has_a_line_with_its_source_and_survives_pickling():
    error = InputError([Fault("bad", ("a", 0)), Fault("worse", place="cell B2")], "p.csv")
    assert str(pickle.loads(pickle.dumps(error))) == "p.csv: a.0: bad\np.csv: cell B2: worse"


def test_a_users_text_cannot_steer_the_terminal():
    assert str(InputError("泵\x1b[2J\u202e\n")) == "泵\\x1b[2J\\u202e\\n"


def test_long_values_are_shortened():
    assert len(shown("x" * 10**6)) == 62


def test_nearest_names_a_close_word_or_else_the_choices():
    assert nearest("COTS", ["cost", "weight"]) == 'did you mean "cost"?'
    assert nearest("x", ["cost", "weight"]) == "the choices are cost, weight"
