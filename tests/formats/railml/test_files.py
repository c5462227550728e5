"""railML as tools and editors save it, and the files that are refused."""

import io
import re
import zipfile
from unicodedata import normalize

import pytest

import maxrail
from maxrail.formats.railml import contents, elements
from maxrail.formats.railml import document as opening
from tests.formats.railml.documents import NAMESPACE, document, hop, point, train, written
from tests.formats.test_ordinary_files import ANY_TEXT
from tests.support import run

SHUTTLE = document(
    [hop("p", "A", "B", 600), hop("q", "B", "A", 630)],
    [train(1, "p"), train(2, "q")],
    points=[point("A", name="Zürich"), point("B")],
)


def zipped(text, name="plan.railml"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return packed.getvalue()


def declaring(encoding):
    return SHUTTLE.replace("UTF-8", encoding)


FORMS = {
    **{name: way(SHUTTLE) for name, way in ANY_TEXT.items()},
    "Latin-1": declaring("ISO-8859-1").encode("latin-1"),
    "another code page": declaring("IBM850").encode("cp850"),
    "saved again as UTF-8": declaring("ISO-8859-1"),
    "no namespace": SHUTTLE.replace(NAMESPACE, ""),
    "prefixes": re.sub(r"<(/?)(?=\w)", r"<\1r:", SHUTTLE).replace("xmlns", "xmlns:r"),
    "one line": SHUTTLE.replace("\n", ""),
    "blank lines first": f"\n\n{SHUTTLE}",
    "a document in CDATA": SHUTTLE.replace(
        "<timetable>", f"<metadata><![CDATA[{SHUTTLE}]]></metadata><timetable>"
    ),
    "zipped": zipped(SHUTTLE),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_files_give_the_same(folder, form):
    network = maxrail.import_timetable(written(folder, FORMS[form], "plan.any"), period=60)
    assert [normalize("NFC", station.label) for station in network.stations] == ["Zürich", "B"]
    assert maxrail.analyze(network).cycle_time == 20 + 5 + 20 + 5


def test_standard_input_will_do(folder):
    assert run("import", "-", "--period", 60, stdin=SHUTTLE).exit_code == 0
    assert maxrail.analyze(maxrail.load("net.yaml")).cycle_time == 50


def test_other_commands_ask_for_an_import(folder):
    result = run("analyze", written(folder, SHUTTLE))
    assert (result.exit_code, "must be imported first" in result.stderr) == (2, True)


def with_doctype(declaration):
    return SHUTTLE.replace("<railml", f"<!DOCTYPE railml {declaration}>\n<railml")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (with_doctype('[<!ENTITY a "b">]'), r"plan.xml:2:\d+: Entity declarations are refused"),
        (with_doctype('SYSTEM "other.dtd"'), "Entity declarations are refused"),
        (SHUTTLE.replace('"2.2"', '"3.1"'), "This is railML 3.1. Only versions 2.0 to 2.5"),
        ('<railML xmlns="https://www.railml.org/schemas/3.2"/>', "This is railML 3. Only"),
        ("<html></html>", "not railML: its root is 'html'"),
        (document([]), "has no trainPart"),
        (SHUTTLE[:-40], "not well-formed XML"),
        (SHUTTLE.replace("Zürich", "A & B"), r"plan.xml:3:\d+: This is not well-formed"),
        (SHUTTLE.replace('id="q"', 'id="p"'), "trainPart id 'p' is given twice"),
        (SHUTTLE.replace(':00"', ':xx"'), "None of its trains can be read: '1' .line "),
        (declaring("Klingon").encode("latin-1"), "declares the encoding 'Klingon'"),
        (zipped(SHUTTLE)[:60] + b"\0" * 20 + zipped(SHUTTLE)[80:], "zip is damaged"),
        ("<railml>" + "<a>" * 40, "Nesting is past the limit of 32"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_a_file_that_is_refused_says_why(folder, text, complaint):
    with pytest.raises(maxrail.InputError, match=complaint):
        maxrail.import_timetable(written(folder, text))


@pytest.mark.parametrize(
    ("module", "limit", "value", "text", "complaint"),
    [
        (opening, "MAX_XML_BYTES", 500, SHUTTLE, "XML is past the limit"),
        (opening, "MAX_XML_BYTES", 5_000, zipped(SHUTTLE + " " * 5_000), "XML is past the limit"),
        (elements, "MAX_XML_TAGS", 20, SHUTTLE, "tags are past the limit of 20"),
        (elements, "MAX_XML_SUBTREE", 3, SHUTTLE, "<trainPart> is past the limit of 3"),
        (elements, "MAX_XML_TAG_BYTES", 0, "<railml><!--" + " " * 2_000_000, "One tag, comment"),
        (contents, "MAX_XML_CALLS", 3, SHUTTLE, "calls are past the limit of 3"),
        (
            contents,
            "MAX_XML_CALLS",
            5,
            document([hop("p", "A", "B", 0)], [train(n, "p") for n in range(3)]),
            "calls are past the limit of 5",
        ),
    ],
    ids=["size", "unpacked size", "tags", "subtree", "one tag", "calls", "calls of one part"],
)
def test_limits(folder, monkeypatch, module, limit, value, text, complaint):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(maxrail.InputError, match=complaint):
        maxrail.import_timetable(written(folder, text))
