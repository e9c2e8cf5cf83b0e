from ipog_mvmo import load_results
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.checks import leads


def test_the_best_variant_is_picked_for_each_lead_and_rivals_are_kept_apart(make_results):
    grid = {"functions": (1, 14, 15), "seeds": 6}  # F1 is no lead.
    good = {("a", 14), ("b", 15), ("shade", 14), ("shade", 15), ("c", 14), ("c", 15)}
    folder = make_results(
        grid | {"name": "readings-d10", "entries": ["a"]},
        grid | {"name": "choices-d10", "entries": ["b"]},
        grid | {"name": "rivals-d10", "entries": ["shade"]},
        grid | {"name": "ablation", "entries": ["c"]},
        level=lambda _suite, name, function, _dim: 0.5 if (name, function) in good else 1e3,
    )
    cases = leads.judge(paper.printed_errors(), load_results(folder))
    assert len(cases) == 6
    best = leads.best_of(cases, leads.READING, leads.CHOICE).set_index("function")
    assert best["name"].to_dict() == {14: "a", 15: "b"}
    assert sorted(leads.best_of(cases, leads.READING)["verdict"]) == ["missed", "reached"]
