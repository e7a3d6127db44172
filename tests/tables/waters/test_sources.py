import numpy as np
import pytest

from hug.errors import HugError, HugWarning
from hug.tables import read_sources
from hug.tables.waters.sources import read_means
from hug.tables.writing import write_csv


@pytest.fixture
def samples(read):
    return read("Cl,Na,δ18O,pH,Alk\nmg/L,µg/L,‰,,as mg/L HCO3\n1,2,3,4,5\n6,7,8,9,10\n", tracers="Cl,Na,δ18O,pH,Alk")


@pytest.fixture
def sources(tmp_path, samples):
    def sources(text):
        (path := tmp_path / "known.csv").write_text(text, encoding="utf-8")
        return read_sources(path, samples)

    return sources


def test_what_hug_wrote_is_read_back(tmp_path, samples):
    names, values = ("=1+1", "2", "Mean annual rain"), np.random.default_rng(0).normal(size=(3, 5))
    write_csv(tmp_path / "sources.csv", ["source", *samples.labels], zip(names, *values.T, strict=True))
    found = read_sources(tmp_path / "sources.csv", samples)
    assert (found[0], found[1].tolist()) == (names, values.tolist())


def test_some_tracers_in_any_order_and_spelling(sources):
    names, values = sources("d18O (permil);name;Sodium [ug/l];cl\n0;seawater;;19350,5\n")
    assert names == ("seawater",)
    np.testing.assert_array_equal(values, [[19350.5, np.nan, 0, np.nan, np.nan]])


def test_another_unit_is_converted(sources):
    with pytest.warns(HugWarning, match="Na was converted from mg/L to the samples' µg/L"):
        assert sources("name,Na (mg/L)\nrain,1.5\n")[1][0, 1] == 1500


def test_what_is_not_used_is_warned_of(sources):
    with pytest.warns(HugWarning) as caught:
        names, values = sources("Cl,Na,Sr\n1,<0.5,3\n")
    assert ["below a detection limit" in str(caught[1].message), "Sr" in str(caught[0].message)] == [True, True]
    assert (names, np.isnan(values).sum()) == (("source 1",), 4)


@pytest.mark.filterwarnings("ignore::hug.HugWarning")
@pytest.mark.parametrize(
    "text",
    [
        "source,Cl,Na|rain,1,3|rain,3,<2|soil,5,6|soil,7,",
        "source,MeanCl,MeanNa,SDCl,SDNa,n|rain,2,2,1,3,4|soil,6,6,2,1,5",
        "source,Cl,Cl_se,Na|rain,2,1,2 ± 1|soil,6,2,6 ± 1",
        "source,Cl,Na|rain mean,2,2|rain SD,1,1|soil mean,6,6|soil SD,2,3",
        "source,tracer,mean,sd|rain,Cl,2,1|rain,Na,2,1|soil,Cl,6,1|soil,Na,6,1",
    ],
)
def test_every_layout_gives_its_means(file_of, samples, text):
    names, values = read_sources(file_of(text), samples)
    assert (names, values[:, :2].tolist()) == (("rain", "soil"), [[2, 2], [6, 6]])
    means = read_means(file_of(text))
    assert (means.ids, means.tracers, means.values.tolist()) == (names, ("Cl", "Na"), [[2, 2], [6, 6]])


def test_reference_rows_with_ids_of_their_own_stay_apart(sources):
    assert sources("Sample,Type,Cl\nR1,rain,1\nR2,rain,2\n")[0] == ("R1", "R2")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,Cl (mg/kg)\nsea,545\n", "mg/kg. cannot be converted"),
        ("name,Sr\nsea,8\n", "None of its columns"),
        ("name,Cl_diss,Chloride\nsea,1,1\n", "could be any of"),
        ("name,Cl,Na\nsea,1,2\nrain,little,3\n", "'little' in row 3, column Cl"),
        ("name,Cl,Sr\nsea,1,2\nrain,,3\n", "'rain' has no value"),
        ('name,Cl\nsea,"19,350"\n', "could be 19.350 or 19350"),
    ],
)
def test_refusals(sources, text, message):
    with pytest.raises(HugError, match=f"^known.csv: .*{message}") as refusal:
        sources(text)
    assert "--" not in str(refusal.value)
