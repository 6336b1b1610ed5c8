import re

import vrptune
from tests.support import cli


def titles(path):
    return re.findall(r">(\S+ \((?:real|generated)\))<", path.read_text())


def test_each_class_is_drawn_beside_the_real_instance_nearest_in_size(tmp_path):
    (file,) = vrptune.generate(tmp_path / "real", category="R", count=1, customers=9)
    for name in ("RC101", "R101", "R1_2_1", "R1_10_1"):
        file.with_stem(name).write_bytes(file.read_bytes())
    plot = tmp_path / "made.svg"
    options = ("--category", "R", "--count", 2, "--customers", 160, "--beside", file.parent)
    said = cli("generate", *options, "--plot", plot, "-o", tmp_path / "made")
    assert titles(plot) == ["R1_2_1 (real)", "R1_001 (generated)", "R2_001 (generated)"]
    assert "no real instance of class R2" in said.stderr
