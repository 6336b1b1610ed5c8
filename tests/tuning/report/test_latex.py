import random
import re
import shutil
import subprocess

import pytest

from vrptune.tuning.report import latex
from vrptune.tuning.report.blocks import Table

WORDS = ["a_rather_long_name_1", "WM" * 12, "first-best", "--x=/y", "100%", "[a]", "<b>", "of"]
DOCUMENT = r"\documentclass[a4paper]{article}\begin{document}%s\end{document}"


def random_table(seed):
    draw = random.Random(seed)

    def cell(words):
        if not words:
            return draw.choice([-1, 1]) * 10 ** draw.uniform(-3, 6)
        return " ".join(draw.choices(WORDS, k=draw.randint(1, words)))

    kinds = [1, *draw.choices([0, 0, 1, 9], k=draw.randint(1, 12))]
    headings = [cell(1) if words else "Mean of the runs" for words in kinds]
    return Table(headings, [list(map(cell, kinds)) for _ in range(4)])


def grouped(variants):
    body = [
        [f"R10{k}", *["72.2", latex.bold("0.915"), "721.100"] * len(variants)] for k in range(3)
    ]
    head = ["Instance", *["$|F|$", "uHV", "time"] * len(variants)]
    return latex.tabulars(head, body, over=["R1 (100)", *variants])


def test_a_wide_table_is_cut_between_groups_and_repeats_its_first_column():
    pieces = grouped(variants := [f"v{k}" for k in range(7)])
    assert [len(re.findall("multicolumn", piece)) for piece in pieces] == [3, 3, 1]
    assert re.findall(r"\{c\}\{(\w+)", "".join(pieces)) == variants
    assert all("\nR102 & 72.2" in piece for piece in pieces)


def test_a_narrow_table_keeps_its_size_and_a_long_text_is_broken():
    (narrow,) = latex.of_block(Table(["Name", "Runs"], [["a_b", 3]]))
    assert "small" not in narrow and "parbox" not in narrow and r"a\_b & 3 \\" in narrow
    (wide,) = latex.of_block(Table(["Name", "Runs"], [["many words " * 20, 3]]))
    assert 0.7 < float(re.search(r"parbox\[t\]\{([\d.]+)\\linewidth", wide)[1]) < 0.9


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_tables_fit_the_line_of_an_article_that_has_no_packages(tmp_path):
    pieces = [piece for seed in range(60) for piece in latex.of_block(random_table(seed))]
    pieces += grouped(["fbd2 tuned on a long name", *"abcdef"]) + grouped("abcdefg")
    latex.save(tmp_path / "tables.tex", pieces)
    (tmp_path / "page.tex").write_text(DOCUMENT % r"\input{tables}")
    words = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    said = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert re.findall(r"Overfull \\hbox.*", said) == []
