"""Files, sheets, days, faults that are few, and limits."""

import datetime
import zipfile

import pytest
import xlsxwriter

import maxrail
from maxrail.formats.options import ReadingOptions
from maxrail.formats.sheets.reader import read_sheets
from maxrail.network.findings import InputError
from maxrail.network.units import HOUR
from tests.formats.sheets.support import journeys, read, write_workbook
from tests.support import run, run_json, words

OUT = ",101,103 / Aston,8:02,9:02 / Bray,8:10,9:10"
BACK = ",102,104 / Bray,8:30,9:30 / Aston,8:38,9:38"


def test_two_files_make_one_network(folder):
    (folder / "out.csv").write_text(OUT.replace(" / ", "\n"))
    write_workbook(folder / "back.xlsx", {"Back": BACK.replace("Bray", "BRAY")})
    report = run_json("import", "out.csv", "back.xlsx")
    assert (report["period"], report["station_count"], report["trains"]) == (60, 2, 1)
    assert "stations in A2:A3, trains in B1:C1, times in B2:C3" in " ".join(report["assumptions"])


@pytest.mark.parametrize(
    ("delimiter", "encoding", "start"),
    [("\t", "utf-16", ""), (";", "cp1252", ""), (",", "utf-8-sig", ""), (";", "utf-8", "sep=;\n")],
)
def test_csv_as_spreadsheets_save_it(delimiter, encoding, start, tmp_path):
    text = start + OUT.replace("Bray", "Bräy").replace(",", delimiter).replace(" / ", "\r\n")
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert (
        journeys(read_sheets([tmp_path / "a.csv"], ReadingOptions()))[0] == "Aston 8:02, Bräy 8:10"
    )


def write_ods(path, cells):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Plan">{cells}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_row(name, time, repeated=1):
    return (
        f'<table:table-row table:number-rows-repeated="{repeated}">'
        f'<table:table-cell office:value-type="string"><text:p>{name}</text:p></table:table-cell>'
        f'<table:table-cell office:value-type="time" office:time-value="{time}"/></table:table-row>'
    )


def test_open_document(tmp_path):
    padding = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
    padding += 'table:number-columns-repeated="1024"/></table:table-row>'
    rows = ods_row("Aston", "PT23H52M00S") + ods_row("Bray", "PT24H10M30S") + padding
    timetable = read_sheets([write_ods(tmp_path / "a.ods", rows)], ReadingOptions())
    assert journeys(timetable) == ["Aston 23:52, Bray 24:10:30"]


def test_sheets_that_are_no_part_of_the_timetable_are_named(tmp_path):
    sheets = {
        "Out": OUT,
        "Back": BACK,
        "Variant": OUT.replace("8:10", "8:12").replace("9:10", "9:12"),
        "Loads": "Aston,120,85,310 / Bray,95,70,280",
        "Old": OUT.replace("9:", "7:"),
    }
    path = write_workbook(tmp_path / "a.xlsx", sheets, hidden=["Old"])
    timetable = read_sheets([path], ReadingOptions())
    assert [trip.number for trip in timetable.trips] == ["101", "103", "102", "104"]
    notes = " ".join(timetable.notes)
    assert "hidden sheet: 'Old'" in notes and "no timetable: 'Loads'" in notes
    assert "'Variant' (2 of 2)" in notes
    chosen = read_sheets([path], ReadingOptions(sheets=("variant",)))
    assert journeys(chosen)[0] == "Aston 8:02, Bray 8:12"
    with pytest.raises(InputError, match="Did you mean 'Variant'"):
        read_sheets([path], ReadingOptions(sheets=("Varient",)))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Mon-Fri": OUT, "Saturday": ",105 / Aston,8:20 / Bray,8:28"},
        {"Plan": ",101,103,105 / ,Mo-Fr,Mo-Fr,Sa / Aston,8:02,9:02,8:20 / Bray,8:10,9:10,8:28"},
        {"Plan": ",Weekdays,,Saturdays / Aston,8:02,9:02,8:20 / Bray,8:10,9:10,8:28"},
        {"Plan": f"Mondays to Fridays / {OUT} /  / Saturdays / ,105 / Aston,8:20 / Bray,8:28"},
        {"Plan": "No,Aston,Bray, / 1,8:02,8:10,SX / 3,9:02,9:10,SX / 5,8:20,8:28,SO"},
    ],
)
def test_trains_of_different_days_do_not_meet(sheets, tmp_path):
    trips = read(tmp_path, sheets, ".xlsx").trips
    monday, saturday = datetime.date(2026, 3, 2), datetime.date(2026, 3, 7)
    days = [(monday in trip.days, saturday in trip.days) for trip in trips]
    assert days == [(True, False), (True, False), (False, True)]


def hourly(count, change=("", "")):
    hours = range(6, 6 + count)
    rows = (["", *(f"R {hour}" for hour in hours)], ["Aston", *(f"{hour}:02" for hour in hours)])
    rows += (["Bray", *(f"{hour}:10" for hour in hours)],)
    return " / ".join(map(",".join, rows)).replace(*change)


def test_one_broken_train_among_many_is_named_in_every_verdict(folder):
    (folder / "a.csv").write_text(
        hourly(12, ("7:10", "7:1O")).replace("17:1O", "17:10").replace(" / ", "\n")
    )
    assert run("import", "a.csv").exit_code == 0
    result = run("analyze")
    assert "Left out train 'R 7' of a.csv. Cell C3: '7:1O'" in words(result.stdout + result.stderr)


def test_likely_slips_are_pointed_out(tmp_path):
    assert "Look at C3" in " ".join(read(tmp_path, hourly(4, ("7:10", "8:10"))).notes)
    twins = read(tmp_path, f"{OUT} /  / {BACK.replace('Bray', 'Bray Hbf')}")
    assert "'Bray' and 'Bray Hbf'" in twins.assumed[0]
    assert "that no train has: E6" in read(tmp_path, f"{OUT} /  /  / ,,,,9:44").assumed[0]
    assert "says 'every 30 min'" in read(tmp_path, f"{OUT} /  / every 30 min").assumed[0]


def test_twins_on_one_sheet_both_stay_and_conflict(folder):
    (folder / "a.csv").write_text(",R 1,X 9\nAston,8:02,8:02\nBray,8:10,8:10\n")
    network = maxrail.import_timetable("a.csv", headway=2, period=60)
    assert len(network.lines) == 2 and not maxrail.check(network).passed


@pytest.mark.parametrize(
    "text",
    [
        "Aston,8:02 / Platform,4 / Bray,8:10 / Platform,1a",
        ",Arr,Dep,Plat / Aston,,8:02,4 / Bray,8:10,,1a",
        "Train,Station,Time,Platform / 1,Aston,8:02,4 / 1,Bray,8:10,1a",
    ],
)
def test_platforms(text, tmp_path):
    assert [call.platform for call in read(tmp_path, text).trips[0].calls] == ["4", "1a"]


def test_an_edited_export_keeps_its_period(tmp_path):
    text = "Repeats every 60 min / Line,,S1,S1 / Aston,dep,8:02,9:04 / Bray,arr,8:10,9:12"
    timetable = read(tmp_path, text)
    assert (timetable.period, len(timetable.trips)) == (HOUR, 2)


@pytest.mark.parametrize(("value", "cause"), [("#DIV/0!", "holds an error"), ("", "has no value")])
def test_a_formula_that_gave_no_time_is_not_taken_for_an_empty_cell(value, cause, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Aston", "Bray", "Carlow"])
        sheet.write_column(0, 1, ["8:02", "8:10"])
        sheet.write_formula(2, 1, "=B2/0", None, value)
    with pytest.raises(InputError, match=f"B3 of sheet 'Sheet1': .*{cause}"):
        maxrail.import_timetable(tmp_path / "a.xlsx")


def with_part(path, text):
    write_workbook(path, {"Plan": OUT})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/extra.xml", text)
    return path


def test_limits(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1), sheet.write("XFD1048576", 1)
    (tmp_path / "wide.csv").write_text("," * 3_000 + "x\n" + "a\n" * 3_000)
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "far.xlsx").read_bytes()[:900])
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    monkeypatch.setattr("maxrail.formats.sheets.files.packed.MAX_WORKBOOK_BYTES", 1_000_000)
    for path, message in {
        tmp_path / "far.xlsx": "4,000,000 cells",
        tmp_path / "wide.csv": "4,000,000 cells",
        write_ods(tmp_path / "a.ods", ods_row("A", "PT1H", 10**9)): "4,000,000 cells",
        with_part(tmp_path / "large.xlsx", f"<a>{' ' * 1_000_000}</a>"): "Unpacked",
        with_part(tmp_path / "deep.xlsx", "<a>" * 100 + "</a>" * 100): "nested",
        with_part(tmp_path / "entity.xlsx", '<!DOCTYPE a [<!ENTITY b "c">]><a/>'): "entities",
        tmp_path / "cut.xlsx": "Cannot open the workbook",
        tmp_path / "old.xls": "Cannot open the workbook",
    }.items():
        with pytest.raises(InputError, match=message):
            maxrail.import_timetable(path)


@pytest.mark.parametrize(
    ("name", "sheets", "trains", "stations"),
    [
        ("warsaw-out.csv", (), 83, 28),
        ("warsaw-back.csv", (), 83, 28),
        ("guingamp-paimpol.xlsx", (), 8, 10),
        ("korail.xlsx", ("경부선",), 73 + 76, 18),
        ("lagos.xlsx", ("BLUE-Outbound", "BLUE-Inbound"), 72, 5),
        ("xuzhou-jinan.xlsx", (), 130, 6),
        ("hayling-1951.csv", (), 52, 4),
    ],
)
def test_real_sheets(name, sheets, trains, stations, real_data):
    timetable = read_sheets([real_data / "sheets" / name], ReadingOptions(sheets=sheets))
    assert (len(timetable.trips), len(timetable.stations)) == (trains, stations)
    if name.startswith("warsaw"):
        assert sum(len(trip.calls) - 1 for trip in timetable.trips) == 1_915


def test_a_real_sheet_with_a_slip(real_data):
    with pytest.raises(InputError, match=r"N6 of sheet 'Sheet1': '7:\.25' is not a time"):
        maxrail.import_timetable(real_data / "sheets/milan-brescia.xlsx")


def test_minutes_go_from_import_to_a_timetable(folder):
    (folder / "a.csv").write_text("Line,S1,S1\nAston,02,32\nBray,20,50\nCarlow,35,05\n")
    assert "--period 60" in run("import", "a.csv").stderr
    assert run("import", "a.csv", "--period", 60).exit_code == 0
    (table,) = run_json("show")["tables"]
    assert [train["calls"][-1]["arrival"] for train in table["trains"]] == [35, 65]


def test_a_real_single_track_line_from_its_sheet_to_a_verdict(real_data, folder):
    """Its author says where the loops are. Without the one at Trégonneau, two pairs cross."""
    assert run("import", real_data / "sheets/guingamp-paimpol.xlsx").exit_code == 0
    text = (folder / "net.yaml").read_text("utf-8")
    for loops, conflicts in (("Trégonneau, Pontrieux", 0), ("Pontrieux", 2)):
        marked = f"{text}sections: [{{between: [Guingamp, {loops}, Lancerf, Paimpol], tracks: 1}}]"
        assert run("check", "-", stdin=marked).exit_code == bool(conflicts)
        assert len(run_json("show", "-", stdin=marked)["conflicts"]) == conflicts
