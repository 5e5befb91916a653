import pytest

from consensus_lab.cli.flags.common import parse_list
from core.base.errors import InputError
from core.base.list_checks import checked_times
from core.base.number_checks import checked_share, checked_time
from core.model.model_settings import Model
from core.model.settings import Settings


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("0.07", 0.07), ("70ms", 0.07), (" 70 ms ", 0.07), ("2s", 2), ("70µs", 7e-5), ("70us", 7e-5), ("7e1ms", 0.07)],
)
def test_a_time_may_carry_its_unit(text, seconds):
    model = Model(lag=text, sample_period=text, swing_period=text)
    found = Settings(1, text).tau, model.lag, model.sample_period, model.swing_period, checked_time(text, "It")
    assert found == (seconds,) * 5


def test_a_period_may_be_a_rate_and_a_share_a_percentage():
    model = Model(sample_period="50 Hz", swing_period="2kHz", swing="7%")
    assert (model.sample_period, model.swing_period, model.swing) == (0.02, 0.0005, 0.07)
    assert [checked_share(each, "It") for each in ("30%", "250 %", "0.3", 0)] == [0.3, 2.5, 0.3, 0]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("tau", "50Hz", "must be a time, such as"),
        ("lag", "30%", "must be a time, such as"),
        ("tau", "3 furlongs", "must be a time, such as"),
        ("tau", "-4ms", "0 or more"),
        ("tau", "1e999ms", "finite"),
        ("swing", "40ms", "must be a share"),
        ("swing", "100%", "below 1"),
        ("sample_period", "30%", "a time or a rate"),
        ("sample_period", "0Hz", "rate above 0"),
        ("epsilon", "2ms", "must be a number"),
    ],
)
def test_a_unit_of_the_wrong_kind_or_a_value_out_of_range_is_refused(name, text, cause):
    with pytest.raises(InputError, match=cause):
        Settings(1).with_value(name, text)


def test_lists_of_times_take_units_and_other_lists_do_not():
    assert parse_list("10ms,0.5,2s", "--times").tolist() == [0.01, 0.5, 2]
    assert parse_list("0:500ms:3", "--taus").tolist() == [0, 0.25, 0.5]
    assert checked_times(["10ms", 2], "They").tolist() == [0.01, 2]
    with pytest.raises(InputError, match="Each value of --taus must be a time"):
        parse_list("50Hz", "--taus")
    with pytest.raises(InputError, match="--x0 takes"):
        parse_list("1ms,2", "--x0")
