import json
from dataclasses import replace

import numpy as np
import pytest

from hug.inference.mixtures import mixtures_of
from hug.screening import EndMembers, screen_tracers
from hug.screening.mass_balance import MassBalance
from hug.screening.table import Table
from hug.tables.waters import as_waters

pytestmark = pytest.mark.filterwarnings("error")


def aside(screening):
    return {row["tracer"] for row in screening.rows if not row["used"]}


def reason(screening, tracer):
    return next(row["reason"] for row in screening.rows if row["tracer"] == tracer)


@pytest.mark.parametrize("which", [slice(0), slice(1), slice(None)])
def test_tracers_that_mix_are_all_used_even_nitrate_and_zinc(study, which):
    made = study()
    screening = screen_tracers(made.samples, made.end_members(which))
    assert screening.used.all()
    assert (screening.summary, screening.warnings) == ("", ())


@pytest.mark.parametrize("optional", [False, True])
def test_reacting_tracers_are_set_aside_even_calcium(study, optional):
    made = study().react("Ca").react("NO3").react("Zn", 2.5)
    screening = screen_tracers(made.samples, made.end_members(optional=optional))
    assert aside(screening) == {"Ca", "NO3", "Zn"}
    assert "lower" in reason(screening, "Ca")
    assert "higher" in reason(screening, "Zn")
    assert "Ca, NO3, Zn" in screening.summary
    assert "--tracers +Ca" in screening.summary
    assert json.loads(json.dumps(screening.rows, allow_nan=False)) == screening.rows


def test_without_end_members_a_tracer_must_follow_the_others(study):
    made = study()
    for name in ("NO3", "K", "Cl"):
        made[name] = made.rng.permutation(made[name])
    screening = screen_tracers(made.samples)
    assert aside(screening) == {"NO3", "K"}
    assert "set aside K as not conservative, but a source" in screening.warnings[0]


@pytest.mark.parametrize("withheld", range(3))
def test_a_missing_source_is_not_screened_away(study, withheld):
    made = study()
    screening = screen_tracers(made.samples, made.end_members(np.arange(3) != withheld))
    assert screening.used.all()
    assert "source is probably missing" in screening.warnings[0]


def test_two_tracers_in_step_may_be_a_source_or_a_reaction(study):
    made = study()
    dissolved = made.rng.uniform(10, 60, 60)
    made["Ca"] += dissolved
    made["SO4"] += 2.4 * dissolved
    screening = screen_tracers(made.samples, made.end_members())
    assert screening.used.all()
    assert "cannot tell which" in screening.warnings[0]


def test_with_one_tracer_to_spare_only_a_suspect_is_blamed(study):
    made = study("Cl SiO2 Ca").react("Ca")
    screening = screen_tracers(made.samples, made.end_members())
    assert screening.used.all()
    assert "cannot be told from a reaction" in screening.warnings[0]
    made = study("Cl SiO2 NO3").react("NO3")
    assert aside(screen_tracers(made.samples, made.end_members())) == {"NO3"}


@pytest.mark.parametrize("tracers", ["NO3", "Cl NO3"])
@pytest.mark.parametrize("which", [slice(0), slice(None)])
def test_what_the_proportions_need_is_kept(study, tracers, which):
    made = study(tracers).react("NO3")
    assert screen_tracers(made.samples, made.end_members(which)).used.all()


def test_a_fixed_number_of_sources_keeps_enough_tracers(study):
    made = study("Cl Na SiO2 NO3 Zn").react("NO3").react("Zn")
    assert screen_tracers(made.samples).used.sum() == 3
    assert screen_tracers(made.samples, n_sources=5).used.sum() == 4


def test_the_only_tracer_that_parts_two_sources_is_kept(study):
    made = study({"Cl": (2, 40, 40), "Na": (1, 25, 25), "Ca": (3, 60, 60), "SO4": (9, 2, 2), "NO3": (1, 1, 30)})
    screening = screen_tracers(made.samples, made.end_members())
    assert screening.used.all()
    assert "rest on NO3" in screening.warnings[0]


def test_a_suspect_must_part_the_sources(study):
    made = study(study.waters | {"NO3": (5, 5.1, 5.2), "K": (2, 2, 2.1)})
    assert aside(screen_tracers(made.samples, made.end_members())) == {"NO3"}


def test_mostly_undetected_columns_go_but_negative_deltas_stay(study):
    made = study()
    made["K"][:40] = 0
    made["Mg"][:35] = -0.01
    made.censored[:45, 0] = True
    screening = screen_tracers(made.samples)
    assert aside(screening) == {"K", "Mg", "Cl"}
    assert "75%" in reason(screening, "Cl")


def test_a_centred_table_has_no_zero(study):
    made = study()
    made.values -= np.quantile(made.values, 0.6, axis=0)
    assert screen_tracers(made.samples).used.all()


def test_gaps_and_a_tracer_that_the_sources_lack(study):
    made = study(count=400).react("Ca").react("NO3")
    made.values[made.rng.random(made.values.shape) < 0.15] = np.nan
    made.means[1, -2:] = np.nan
    screening = screen_tracers(made.samples, made.end_members())
    assert aside(screening) == {"Ca", "NO3"}
    assert screening.rows[-1]["disagreement"] is None


def test_one_sample(study):
    made = study(count=1)
    assert screen_tracers(made.samples, made.end_members()).used.all()
    assert aside(screen_tracers(made.samples)) == {"NO3", "Zn"}
    made["Ca"] *= 5
    assert aside(screen_tracers(made.samples, made.end_members())) == {"Ca"}


def test_metals_are_not_suspect_in_sediment(study):
    made = study(dict(zip(["Fe", "Zn", "Rb", "Cr", "Ti", "Mn"], study.waters.values(), strict=False)), count=5)
    assert screen_tracers(made.samples).used.all()
    made["Mn"] *= 3
    assert aside(screen_tracers(made.samples, made.end_members())) == {"Mn"}


def test_what_is_asked_for_is_used(study):
    made = study().react("Ca").react("NO3")
    screening = screen_tracers(made.samples, made.end_members(), keep=["NO3"])
    assert aside(screening) == {"Ca"}
    assert "Otherwise it would be set aside" in reason(screening, "NO3")


def test_a_ratio_mixes_by_its_carrier_and_keeps_it(study):
    made = study(study.waters | {"d15N-NO3": (-4, 3, 20)}, scatter=0.01)
    carrier = np.array([-1] * 10 + [8])
    made["d15N-NO3"] = mixtures_of(made.proportions, made.means, carrier)[:, -1]
    assert screen_tracers(made.samples, made.end_members()).rows[-1]["disagreement"] < 0.5
    assert screen_tracers(made.samples, made.end_members(), carrier=np.full(11, -1)).rows[-1]["disagreement"] > 1.5
    screening = screen_tracers(made.react("NO3").samples, made.end_members())
    assert screening.used.all()
    assert "carries d15N-NO3" in reason(screening, "NO3")


def test_deuterium_excess_is_no_witness(study):
    made = study(study.waters | {"d2H": (-86, -54, -66), "d-excess": (10, 10, 10)})
    made["d18O"] += made.rng.uniform(3, 9, 60)
    made["d-excess"] = made["d2H"] - 8 * made["d18O"]
    assert aside(screen_tracers(made.samples, made.end_members())) == {"d18O", "d-excess"}


def test_sources_may_differ_from_sample_to_sample(study):
    made = study(count=200)
    factors = np.ones((200, 1, 10))
    factors[:, 0, 2] = made.rng.uniform(2, 4, 200)
    made.values *= factors[:, 0]
    fixed = made.end_members()
    assert aside(screen_tracers(made.samples, fixed)) == {"Ca"}
    assert screen_tracers(made.samples, replace(fixed, means=fixed.means * factors, sds=fixed.sds * factors)).used.all()


def test_a_prediction_is_that_made_without_the_tracer(study):
    made = study()
    balance = MassBalance(Table.of(made.samples), made.end_members())
    whole, without = balance.predict(np.ones(10, dtype=bool)), balance.predict(np.arange(10) != 2)
    assert whole.residuals[:, 2] == pytest.approx(without.residuals[:, 2], abs=0.05)
    assert whole.sds[:, 2] == pytest.approx(without.sds[:, 2], rel=0.1)
    assert whole.proportions == pytest.approx(made.proportions, abs=0.08)


def test_end_members_from_waters(study):
    samples = study("Cl Na").samples
    given = {"rain": [{"Cl": 1, "Na": 2}, {"Cl": 3}], "sea": {"Cl": {"mean": 100, "sd": 5, "n": 7}}}
    found = EndMembers.of(as_waters(given, samples, "known"), samples, ["sea"])
    np.testing.assert_allclose(found.means, [[[2, 2], [100, np.nan]]])
    np.testing.assert_allclose(found.sds, [[[np.sqrt(2), np.nan], [5, np.nan]]])
    assert found.counts[:, 0].tolist() == [2, 7]
    assert found.are_optional.tolist() == [False, True]
