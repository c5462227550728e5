import io

import pytest

import maxrail
from maxrail.formats.text import read_stream
from tests.support import faults_in

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[" * 100_000, "Nesting is past the limit"),
        ("name: [" + "[]," * 7_000_000 + "]", "limit of 12,000,000 values"),
        (BOMB, "Aliases expand past the limit"),
        ("processes: [{from: a, to: a, min: 1, tokens: 1000001}]", "to 1,000,000"),
        ("processes: [{from: a, to: a, min: 10000001}]", "limit of 10,000,000 minutes"),
        ("{period: 1e6, lines: {L: {every: 1s, stops: [A, B], run: 1}}}", "over 2,000,000 events"),
        ("{period: 1s, lines: {L: {stops: [A, B], run: 1e6}}}", "over 1,000,000 periods"),
    ],
    ids=["nesting", "values", "aliases", "tokens", "duration", "events", "periods"],
)
def test_past_a_limit_the_refusal_names_it(text, complaint):
    [(line, _, message)] = faults_in(text)
    assert line > 0
    assert complaint in message


def test_a_stream_that_never_ends_is_refused():
    class Endless(io.RawIOBase):
        def read(self, size):
            return b" " * size

    with pytest.raises(maxrail.InputError, match="limit of 64 MB"):
        read_stream(Endless(), "net.yaml")


def test_a_file_of_nothing_but_faults_is_cut_short():
    faults = faults_in("processes: [" + "1, " * 5000 + "]")
    assert (len(faults), faults[-1][2]) == (1001, "Stopped after 1,000 faults.")
