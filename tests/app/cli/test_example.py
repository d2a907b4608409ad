from pathlib import Path

import blife


def test_each_listed_example_prints_as_a_file_that_loads(run):
    names = run("example --json").json["examples"]
    assert {"example1", "example1-printed", "example2", "example2-printed"} <= set(names)
    listing = run("example").out
    for name in names:
        assert f"\n{name} " in listing
        Path("p.toml").write_text(run(f"example {name}").out, "utf-8")
        Path("p.json").write_text(run(f"example {name} --json").out)
        assert blife.load("p.toml") == blife.load("p.json") == blife.example(name)


def test_an_unknown_name_suggests_the_nearest(run):
    ran = run("example exampel2")
    assert (ran.status, ran.out) == (2, "") and '"example2"' in ran.err
