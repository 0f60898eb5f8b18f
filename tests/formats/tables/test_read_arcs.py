"""The formats whose rows are lightpaths: arc lists, instance JSON and .trf."""

from io import BytesIO

import pytest
from samples import read, traffic

import ringfast
from ringfast import InputError, Instance
from ringfast.formats.saved.instance_json import write_instance
from ringfast.formats.tables.arc_list import write_arc_list


@pytest.mark.parametrize(
    "content",
    [
        "6 2\n0 2\n5 1\n",
        "# a ring, with; marks\n\n  6\t2  # nodes, arcs\r\n0 2# first\n5.0 1",
        "#\n" * 40_000 + "6 2\n0 2\n5 1\n",
        '{"nodes": 6, "arcs": [[0, 2], [5, 1]]}',
        '\ufeff {"arcs": [[0.0, 2], [5, 1e0]], "nodes": 6, "note": "\\"arcs\\": [[9, 9]]", "ids": null}',
    ],
    ids=range(5),
)
def test_one_instance(content):
    assert read(content) == Instance(6, [(0, 2), (5, 1)])


@pytest.mark.parametrize("write", [write_arc_list, write_instance])
@pytest.mark.parametrize("arcs", [0, 1, 70_000])
def test_what_is_written_is_read_back(write, arcs):
    instance, stream = ringfast.generate("uniform", 1000, arcs), BytesIO()
    write(instance, stream)
    assert read(stream.getvalue()) == instance


def test_json_keeps_names_ids_and_routing_unless_overridden():
    content = (
        '{"nodes": ["A", "B", "C"], "arcs": [["A", "C"], [2, 0]], "ids": [7, "x"], "routing": "shortest"}'
    )
    assert read(content) == Instance(list("ABC"), [(2, 0), (2, 0)], ids=[7, "x"], routing="shortest")
    assert read(content, routing="free").arcs.tolist() == [[0, 2], [2, 0]]
    assert read(content, routing="clockwise", ring="C,B,A").arcs.tolist() == [[2, 0], [0, 2]]


def test_trf_starts_with_the_number_of_rows():
    assert traffic(read("3\r\n0 4\r\n0 4\r\n9 0\r\n", rate=10)) == {"0>4": 2, "9>0": 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("6 3\n0 1\n1 2\n", "line 1: states 3 arcs, but 2 follow: the file may be cut short.*--format list"),
        ("6 1\n0 1\n1 2\n", "line 1: states 1 arcs, but 2 follow"),
        ("0 1\n1 0\n", "line 1: an arc list starts with 1 to"),
        ("6 2\n0 1\n\n1 6\n", "line 4: node 6 is not on the ring"),
        ("6 2\n0 1\n4294967297 2\n", "line 3: node 4294967297 is not on the ring"),
        ("6 2\n0 1\n2 2\n", "line 3: origin and termination are the same"),
        *(
            (f"6 2\n0 1\n{row}", "line 3: expected .origin termination.")
            for row in ("1", "1 2 3", "1 2.5", "-1 2", "a b", "1,2")
        ),
        ("6 999999999999\n0 1\n", "past the limit"),
        ("99999999999 1\n0 1\n", "1 to 10,000,000 nodes"),
        ("3\n0 1\n1 2\n", "line 1: states 3 lightpaths, but 2 follow"),
        ("2\n0 1\n1\n", "line 3: expected .source target."),
        ('{"nodes": 6,\n"arcs": [[0, 1],\n[1, 2]],\n"ids": [1,, 2]}', "line 4: not valid JSON"),
        ('{"nodes": 6, "arcs": [[0, 1], [1,', "cut short"),
        ('{"nodes": 6, "arcs": [[0, 01]]}', "not valid JSON"),
        ('{"nodes": 6, "arcs": [[0, 1], [1, 4294967297]]}', "arcs row 1: node 4294967297"),
        ('{"nodes": 6, "arcs": [[0, 1, 2]]}', "arcs row 0: expected 2 values"),
        ('{"nodes": 6, "arcs": [[0, true]]}', "arcs row 0: True is not a whole number"),
        ('{"nodes": 6, "arcs": [[0, 1]], "arcs": []}', "'arcs' appears twice"),
        ('{"nodes": 6, "arcs": [], "routing": "left"}', "unknown routing"),
        ('{"nodes": 1e15, "arcs": []}', "past the limit"),
        ('{"nodes": ' + "9" * 5000 + ', "arcs": []}', "too long"),
        ('{"nodes": 6}', 'expected "arcs"'),
        ('{"arcs": []}', 'expected "nodes"'),
        ("[" * 200_000, "nested too deeply"),
        ("[[0, 1], 2]", "expected a JSON object"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(("key", "meant"), [("rooting", "routing"), ("Routing", "routing"), ("id", "ids")])
def test_a_misspelt_key_is_not_ignored_in_silence(key, meant):
    with pytest.raises(InputError, match=f"'{key}' is ignored; did you mean \"{meant}\""):
        read(f'{{"nodes": 3, "arcs": [[0, 1]], "{key}": "free"}}')
