import random

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from vrptune.tuning.analysis.influence.amounts import Unit
from vrptune.tuning.history.measure import HYPERVOLUME
from vrptune.tuning.report import labels, scales


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("/home/me/my data/a.tsp", "…/a.tsp"),
        ("/home/me/a.tsp --best /home/me/a.opt", "…/a.tsp --best …/a.opt"),
        ("--model=/opt/x/m.bin -I/usr/include/z", "--model=…/m.bin -I…/z"),
        ("--in '/home/my name/b' and ~/c/d", "--in '…/b' and …/d"),
        (r"C:\Users\me\e.txt", "…/e.txt"),
        ("a = /x/y is worse than 1/2", "a = …/y is worse than 1/2"),
        ("n / 2 > a/b/c, (x)/y/z </b> out/a/b", "n / 2 > a/b/c, (x)/y/z </b> out/a/b"),
        ("--url=https://a.org/v1/m s3://b/c/d", "--url=https://a.org/v1/m s3://b/c/d"),
        ("ftp://me:word@a.org/v/m /x/y", "ftp://…@a.org/v/m …/y"),
        ("file:///home/me/a file://host/me/b sqlite:////me/c", "file:…/a file:…/b sqlite:…/c"),
        ("bad\x00\udcff", "bad\ufffd\ufffd"),
    ],
)
def test_absolute_paths_lose_their_folders_and_nothing_else_changes(text, shown):
    assert labels.public(text) == labels.public(shown) == shown


def test_paths_keep_the_folders_that_tell_them_apart():
    values = ["/home/me/v1/bin/m", "/home/me/v2/bin/m", "/home/me/v2/bin/n"]
    with labels.keeping_apart(values):
        assert labels.public(", ".join(values)) == "…/v1/bin/m, …/v2/bin/m, …/n"
    assert labels.public(values[0]) == "…/m"


def test_an_interval_may_be_open_or_unknown():
    texts = [
        Unit(HYPERVOLUME).interval(*ends) for ends in ((-0.1, 0.2), (0.1, np.inf), (np.nan, np.nan))
    ]
    assert texts == ["-0.1 to +0.2", "+0.1 or more", "unknown"]


def test_a_fitted_label_fits_as_matplotlib_lays_it_out():
    draw, font = random.Random(1), FontProperties(family=labels.FONT, size=labels.FONT_SIZE)
    for _ in range(60):
        text = "".join(draw.choices("WMil._ éЖ0", k=draw.randint(1, 70)))
        room, most = draw.uniform(30, 150), draw.randint(1, 3)
        lines = labels.fitted(text, room, most).splitlines()
        widths = [
            text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines
        ]
        assert len(lines) <= most and max(widths, default=0) <= room + 1


@pytest.mark.parametrize("values", [[-3, 0, 0.1, 0.2, 9000], [1, 2, 3, 1e5], [4, 4], [-1, 2]])
def test_a_scale_places_values_as_matplotlib_does(values):
    scale, axes = scales.spanning(values), Figure().add_subplot()
    shape = {"linthresh": scale.bulk, "linscale": 0.9} if scale.kind == "symlog" else {}
    axes.set_xscale(scale.kind, **shape)
    axes.set_xlim(scale.low, scale.high)
    drawn = (axes.transData - axes.transAxes).transform([(value, 0) for value in values])[:, 0]
    assert np.allclose(scale.share(values), drawn) and ((drawn > 0) & (drawn < 1)).all()
    assert np.allclose(scale.at(drawn), values)
