import io

import pandas as pd
import pytest

import vrptune
from tests.solver.formats.samples import SAVINGS
from tests.support import rscript, write
from vrptune.tuning.analysis.compare.rank_tests import Comparison
from vrptune.tuning.analysis.compare.run_table import read_run_table

R_TESTS = """
runs <- read.csv(commandArgs(TRUE))
means <- aggregate(uhv ~ instance + variant + group + customers, runs, function(x) round(mean(x), 12))
for (part in split(means, means[c("group", "customers")])) {
  label <- paste(part$customers[1], part$group[1], sep = ",")
  cat(label, "", "", friedman.test(uhv ~ variant | instance, part)$p.value, sep = ","); cat("\\n")
  p <- pairwise.wilcox.test(part$uhv, part$variant, paired = TRUE, p.adjust.method = "bonferroni")$p.value
  for (a in rownames(p)) for (b in colnames(p)) if (!is.na(p[a, b])) {
    cat(label, a, b, p[a, b], sep = ","); cat("\\n")
  }
}
"""


def table(rows):
    return "instance,variant,run,uhv\n" + "".join(f"{row}\n" for row in rows.split())


def test_the_published_runs_give_tables_7_and_8_and_rs_p_values(data, with_r, tmp_path):
    vrptune.compare_table(data / "published/runs.csv", tmp_path)
    details = pd.read_csv(tmp_path / "details.csv").set_index(["instance", "variant"])
    for key, printed in {
        ("C101", "fbd2"): (1.002, 57.3), ("C104", "bd2"): (0.588, 702.9),
        ("R101", "reference"): (0.907, 73.4), ("R211", "fbd2"): (0.786, 548.7),
    }.items():  # fmt: skip
        assert (
            round(details.loc[key, "uhv"], 3),
            round(details.loc[key, "seconds_to_80"], 1),
        ) == printed
    ranks = pd.read_csv(tmp_path / "ranks.csv").set_index(["customers", "group", "variant"])["rank"]
    quoted = [(100, "C1", "bd1"), (100, "R2", "bd2"), (100, "R2", "reference")]  # in results.md
    assert ranks.loc[quoted].tolist() == pytest.approx([2.28, 3.91, 6.45], abs=0.005)
    tests = pd.read_csv(tmp_path / "tests.csv", keep_default_na=False)
    ours = {
        (r.customers, r.group, frozenset((r.first, r.second))): r.p_value
        for r in tests.itertuples()
    }
    theirs = pd.read_csv(
        io.StringIO(rscript(R_TESTS, data / "published/runs.csv")),
        header=None,
        keep_default_na=False,
    )
    assert len(theirs) == 8 * 22
    for customers, group, first, second, p_value in theirs.itertuples(index=False):
        assert ours[customers, group, frozenset((first, second))] == pytest.approx(
            p_value, rel=1e-5
        )


def test_a_clear_winner_stands_alone(tmp_path):
    rows = " ".join(
        f"R1{k},{v},1,{0.5 + k / 97 * gain}"
        for k in range(1, 11)
        for v, gain in (("a", 3), ("b", 2), ("c", 1))
    )
    comparison = Comparison(read_run_table(write(tmp_path / "t", table(rows))))
    assert comparison.ranks[["group", "rank", "equal_to_best"]].to_numpy().tolist() == [
        ["R1", 1, True],
        ["R1", 2, False],
        ["R1", 3, False],
    ]
    assert not comparison.too_small
    assert Comparison(comparison.runs[:18]).too_small == [(0, "R1")]
    assert comparison.tests["p_value"][:2].tolist() == pytest.approx([4.539993e-05, 3 * 2 / 1024])


@pytest.mark.parametrize(
    ("rows", "ranks"),
    [
        ("x,a,1,1 x,b,1,1 y,a,1,1 y,b,1,1", [1.5, 1.5]),
        ("x,a,1,0.5 x,b,1,0.75", [2, 1]),
        ("x,a,1,0.5", [1]),
        ("x,a,1,1 x,b,1,0 x,b,2,0.5 y,b,1,1", [1, 2]),
    ],
    ids=["all tied", "one instance", "one variant", "missing runs"],
)
def test_thin_tables_get_ranks_and_claim_nothing(tmp_path, rows, ranks):
    result = vrptune.compare_table(write(tmp_path / "t", table(rows)), tmp_path / "out")
    assert result["rank"].tolist() == ranks
    assert result["equal_to_best"].all()


def test_a_run_without_its_result_is_not_left_out(tmp_path):
    with pytest.raises(vrptune.InputError, match="line 3: the run has no uHV"):
        read_run_table(write(tmp_path / "t", table("x,a,1,1 x,a,2, x,b,1,0")))


def test_five_instances_prove_nothing_even_with_tied_differences(tmp_path):
    rows = " ".join(f"p{k},{name},1,{k + more}" for k in range(5) for more, name in enumerate("ab"))
    tests = Comparison(read_run_table(write(tmp_path / "t", table(rows)))).tests
    assert tests["p_value"].tolist() == pytest.approx([1 / 16] * len(tests))


@pytest.mark.parametrize("saving", sorted(SAVINGS.keys() - {"tabs", "decimal commas"}))
def test_a_table_reads_the_same_however_saved(tmp_path, saving):
    (tmp_path / "saved").write_bytes(SAVINGS[saving](table("é,a,1,0.5 é,b,1,0.25")))
    european = write(
        tmp_path / "european", "Instance;Variant;Run;uHV\né;a;1;0,5\n;;;\né;b;1;0,25\n"
    )
    assert read_run_table(tmp_path / "saved").equals(read_run_table(european))


def test_latex_has_a_table_a_class_and_bolds_only_what_the_runs_leave_level(
    tmp_path, without_images
):
    levels = {"a": 0.90, "b": 0.899, "c": 0.001}
    rows = " ".join(
        f"{name},{variant},{run},{level + (run * 7 + ord(variant)) % 10 / 500}"
        for name in ("R101", "R102", "C101")
        for variant, level in levels.items()
        for run in range(1 if name == "C101" else 10)
    )
    vrptune.compare_table(write(tmp_path / "t", table(rows)), tmp_path / "out")
    details, ranks = ((tmp_path / f"out/{n}.tex").read_text() for n in ("details", "ranks"))
    bold = {
        cells[0]: ["textbf" in cell for cell in cells[1:]]
        for cells in (line.split(" & ") for line in (details + ranks).splitlines())
    }
    assert details.count("begin{tabular}") == 2
    assert (bold["R101"], bold["C101"]) == ([True, True, False], [False, True, False])
    assert bold["c"] == [False, False] and "too few instances" in ranks


def test_a_lower_cost_is_better_however_small(tmp_path, without_images):
    rows = [
        f"i{k},{name},{size * k}e-15" for k in range(1, 9) for name, size in (("a", 2), ("b", 1))
    ]
    given = write(tmp_path / "t", "\n".join(["instance,variant,cost", *rows]))
    ranks = vrptune.compare_table(given, tmp_path / "out").set_index("variant")
    assert ranks["rank"].tolist() == [2, 1] and ranks["equal_to_best"].tolist() == [False, True]
    assert ranks.at["b", "cost"] / 4.5e-15 == pytest.approx(1)
    assert r"i1 & 2e-15 & \textbf{1e-15}" in (tmp_path / "out/details.tex").read_text()
    assert "uHV" not in (tmp_path / "out/report.html").read_text()
