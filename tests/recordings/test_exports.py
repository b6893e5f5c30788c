"""One motion, written in the shapes that drives, PLCs, oscilloscopes, loggers and spreadsheets export."""

import pytest

from tests.recordings.reading import read

ROWS = 300
MICRONS = [990_000 + 2 * row * row - 151 * row for row in range(ROWS)]


def rows(template, comma=False):
    """`template` for each sample: n is its number, ms and s its time, um and mm its position."""
    lines = []
    for n, um in enumerate(MICRONS):
        s, mm = f"{n * 0.002:.3f}", f"{um / 1000:.3f}"
        if comma:
            s, mm = s.replace(".", ","), mm.replace(".", ",")
        values = {"n": n, "ms": 2 * n, "s": s, "um": um, "mm": mm, "v": n % 7, "t": n * 0.002, "x": um / 1000}
        lines.append(template.format(**values, volts=um / 1e5, day=46000.5 + n * 0.002 / 86400) + "\n")
    return "".join(lines)


TWINCAT = (
    "Name\tYT Project\nFile\tC:\\Scope\\axis 1.csv\n"
    "Starttime of export\t134000000000000000\tMontag, 3. März 2025\t10:00:00.000\n\n\n"
    "Name\tActVelo\tName\tActPos\nSymbolComment\t\tSymbolComment\t\nData-Type\tREAL64\tData-Type\tREAL64\n"
    "SampleTime[ms]\t1\tSampleTime[ms]\t2\nVariableSize\t8\tVariableSize\t8\n"
    "SymbolBased\tTrue\tSymbolBased\tTrue\nIndexGroup\t16641\tIndexGroup\t16641\n"
    "SymbolName\tAxes.Axis 1.ActVelo\tSymbolName\tAxes.Axis 1.ActPos\nPort\t501\tPort\t501\n"
    "Offset\t0\tOffset\t0\nScaleFactor\t1\tScaleFactor\t1\nBitMask\t0xffffffff\tBitMask\t0xffffffff\n"
    "Unit\tmm/s (Velocity)\tUnit\tmm (Length)\nUnit ScaleFactor\t1\tUnit ScaleFactor\t1\n\n"
)
LABVIEW = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\nDate\t2025/03/03\n"
    "Time\t10:00:00.5\n***End_of_Header***\t\n\t\nChannels\t2\t\t\nSamples\t300\t300\t\n"
    "Date\t2025/03/03\t2025/03/03\t\nTime\t10:00:00.5\t10:00:00.5\t\nY_Unit_Label\tmm\tN\t\n"
    "X_Dimension\tTime\tTime\t\nX0\t0.0000E+0\t0.0000E+0\t\nDelta_X\t0.002000\t0.002000\t\n"
    "***End_of_Header***\t\t\t\nX_Value\tPosition\tForce\tComment\n"
)
VOLTS = {"unit": "100mm"}

EXPORTS = {
    "twincat scope": (TWINCAT + rows("{n}\t{v}\t{ms}\t{mm}", comma=True) + "\nEOF\n", {}),
    "labview": (LABVIEW + rows("{s}\t{mm}\t{v}"), {}),
    "tia portal trace": (
        'Sample,X(ms),"Axis_1".ActualPosition(mm),"Axis_1".ActualVelocity(mm/s)\n'
        + rows("{n},{ms},{mm},{v}"),
        {},
    ),
    "wincc tag log": (
        '"VarName";"TimeString";"VarValue";"Validity";"Time_ms"\n'
        + rows(
            '"Pos_mm";"03.03.2025 10:00:00.{ms:03}";{mm};1;45719416666,6\n"Temp";"03.03.2025 10:00:00";{v};1;4',
            True,
        ),
        {},
    ),
    "logix trend": (
        '"Controller Name:","Press"\n"Trend Name:","X"\n"Trend Tags:",1\n"Sample Period:","2 ms"\n\n'
        '"Header:","Date","Time","X.ActualPosition"\n' + rows('"Data",3/3/2025,10:00:00;{ms:03},{mm}'),
        {"unit": "mm"},
    ),
    "codesys trace": (
        "[key]; [value]\nVersion; 0x03050000\nName; Trace\nIecTaskName; Motion\nEveryNCycles; 1\n"
        "0.Variable; Axis.fActPosition\n0.Class; 15\n0.Size; 8\n0.Data; \n" + rows("; {ms}; {mm}"),
        {"position": "3", "unit": "mm", "time": "2", "time_unit": "ms"},
    ),
    "servo drive scope": ("Time[ms],IL.FB[Arms],PL.FB[mm],VL.FB[mm/s]\n" + rows("{ms},{v},{mm},{v}"), {}),
    "drive in increments": (
        "Zeit [µs];Lageistwert [inc];Strom [A]\n" + rows("{ms}000;{um};{v}"),
        {"unit": "1um"},
    ),
    "scaled unit": ("t [2 ms]\tpos [0.001 mm]\n" + rows("{n}\t{um}"), {}),
    "tektronix": (
        "Model,MSO54\nFirmware Version,1.8\n\nWaveform Type,ANALOG\nHorizontal Units,s\nSample Interval,0.002\n"
        "Record Length,300\nVertical Units,V\n\nTIME,CH1\n" + rows("{t:.6e},{volts:.6e}"),
        VOLTS,
    ),
    "rigol": (
        "X,CH1,Start,Increment,\nSequence,Volt,-3.000000e-01,2.000000e-03\n" + rows("{n},{volts:.6e},"),
        VOLTS | {"position": "CH1", "rate": 500},
    ),
    "keysight": ("x-axis,1\nsecond,Volt\n" + rows("{t:+.6E},{volts:+.6E}"), VOLTS),
    "picoscope": ("Time;Channel A\n(ms);(V)\n\n" + rows("{ms};{volts:.5f}").replace(".", ","), VOLTS),
    "recorder with labelled rows": (
        '"Model","DL850"\n"BlockNumber",1\n"TraceName","Stroke","Load"\n"BlockSize",300,300\n'
        '"VUnit","mm","kN"\n"SampleRate",500,500\n"HResolution",2.0E-03,2.0E-03\n"HUnit","s","s"\n\n'
        + rows(",{mm},{v}"),
        {"rate": 500},
    ),
    "excel, german": (
        "sep=;\nMessung 3;;;\n;;;\nZeit in s;Weg in mm;;\n"
        + rows("{s};{x:,.3f};;", True)
        .translate({44: 46, 46: 44})
        .replace("\n0.", "\n0,")
        .replace("0.000;", "0,000;", 1)
        + ";;;\n;;;\n",
        {},
    ),
    "excel, thousands": ("Time (s),Position (mm)\n" + rows('{s},"{x:,.3f}"'), {}),
    "excel, serial dates": ("Date,Position (mm)\n" + rows("{day:.13f},{mm}"), {"time_unit": "day"}),
    "excel, minutes and seconds": ("Time,Position (mm)\n" + rows("59:59.{ms:03},{mm}"), {}),
    "excel, summary below": (
        "Time (s),Position (mm)\n" + rows("{s},{mm}") + ",\nMax,1123.653\nAverage,1027.028\n",
        {},
    ),
    "excel, title of two lines": ('"Time\n(s)","Position\n(mm)"\n' + rows("{s},{mm}"), {}),
    "r, with row names": ('"time_s","pos_mm"\n' + rows('"{n}",{s},{mm}'), {}),
    "tensile tester": (
        'Length,"50","mm"\n\nResults\n,Load,Extension\n,(N),(mm)\n1,"22.1","3.4"\n\n'
        "Time,Displacement,Load\n(s),(mm),(N)\n" + rows('"{s}","{mm}","{v}"'),
        {},
    ),
    "factorytalk": (
        "Date,Time,Millitm,Tagname,Value\n"
        + rows("3/4/2025,10:00:00,{ms},X,{mm}\n3/4/2025,10:00:00,{ms},Y,{v}"),
        {"position": "X", "unit": "mm"},
    ),
    "numbered channels": (
        "time_s,id,value\n" + rows("{s},101,{mm}\n{s},102,{v}"),
        {"position": "101", "unit": "mm"},
    ),
    "long format with unknown titles": (
        "Zeit [s];Bezeichnung;Zahl\n" + rows("{s};X;{mm}\n{s};Y;{v}", comma=True),
        {"position": "X", "unit": "mm"},
    ),
    "many parameters above": (
        "".join(f"P{n}={n}\n" for n in range(1500)) + "t_s,x_mm\n" + rows("{s},{mm}"),
        {},
    ),
    "table with a name and a value": (
        "Time (s),Part id,Position (mm),Set value\n" + rows("{s},A17,{mm},{v}"),
        {"position": "Position"},
    ),
    "historian, unit first": ("Unit,Value,Tag,Time (s)\n" + rows("mm,{mm},X,{s}\nN,{v},F,{s}"), {}),
    "pandas": (",time_s,pos_mm\n" + rows("{n},{s},{mm}"), {}),
    "pandas timedelta": ("time,pos_mm\n" + rows("0 days 00:00:00.{ms:03}000,{mm}"), {}),
    "numpy": ("# t[s] x[mm]\n" + rows("{t:.18e} {x:.18e}"), {}),
    "fixed width": ("   Time [s]   Act. position [mm]   Force [N]\n" + rows("{s:>11}{mm:>21}{v:>12}"), {}),
    "influxdb": (
        "#group,false,false,false,false,true\n#datatype,string,long,dateTime:RFC3339,double,string\n"
        ",result,table,_time,_value,_field\n" + rows(",_result,0,2025-03-03T10:00:00.{ms:03}Z,{mm},position"),
        {"unit": "mm"},
    ),
    "historian": (
        "Timestamp,Tag,Value,Unit,Quality\n"
        + rows(
            "2025-03-03 10:00:00.{ms:03},X.Pos,{mm},mm,Good\n2025-03-03 10:00:00.{ms:03},X.Load,{v},%,Good"
        ),
        {},
    ),
    "mtconnect, several pairs": (
        rows("2025-03-03T10:00:00.{ms:03}Z|Xload|{v}|Xabs|{mm}|mode|AUTO"),
        {"position": "Xabs", "unit": "mm"},
    ),
    "unix nanoseconds": ("timestamp_ns,position_um\n" + rows("1740996000{ms:03}000000,{um}"), {}),
    "iec time literals": ("Time;Position [mm]\n" + rows("T#1s{ms}ms;{mm}"), {}),
    "units in the cells": ("time,position\n" + rows("{ms} ms,{mm} mm"), {}),
    "rate in a title row": ("Sample rate: 500 Hz\nPosition (mm)\n" + rows("{mm}"), {}),
    "unit in a title row": ("Axis: X\nUnit: mm\nTime (s),Position\n" + rows("{s},{mm}"), {}),
    "arduino serial monitor": (rows("10:00:00.{ms:03} -> {mm}"), {"unit": "mm"}),
    "halsampler": (rows("{n} {x:f} 0.000000 1 "), {"position": "2", "unit": "mm", "rate": 500}),
    "bare numbers": (rows("{mm}"), {"unit": "mm", "rate": 500}),
    "japanese": (("時間[ms],位置[mm],速度[mm/s]\n" + rows("{ms},{mm},{v}")).encode("cp932"), {}),
    "russian": (("Время, с;Положение, мм\n" + rows("{s};{mm}", True)).encode("cp1251"), {}),  # noqa: RUF001
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_gives_the_motion(tmp_path, name):
    content, flags = EXPORTS[name]
    found = read(tmp_path, content, **flags)
    assert found.microns == MICRONS
    assert found.micros == pytest.approx(range(0, 2000 * ROWS, 2000), abs=1)
