import pytest

from counterpoise import NoDesignError
from support.arms import random_arm
from support.inspection import Package, contacts, loose_parts, real_effort_left
from support.judges import effort_left


def test_nine_in_ten_give_a_package_and_the_rest_a_reason(tmp_path):
    payloads = [0.1, 0.2, 0.4, 0.7, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0]
    refusals = []
    for seed, payload in enumerate(payloads, 100):
        linkage = random_arm(seed, links=1 + seed % 2, payload=payload)
        try:
            package = Package(linkage.balance().export(tmp_path / str(seed)))
        except NoDesignError as refusal:
            refusals.append(refusal.reason)
            continue
        assert effort_left(package.weighed_mechanism(), linkage.mechanism) < 1e-3, seed
        assert real_effort_left(package, linkage.mechanism) < 0.005, seed
        if seed % 3 == 1:  # solid against solid is slow
            touching, overlapping = contacts(package.shapes, package.parts)
            assert (overlapping, loose_parts(touching, package.parts)) == ([], []), seed
    assert len(refusals) <= 1, refusals
    assert all("no hardware was found" in reason for reason in refusals)


def test_the_same_arm_gives_the_same_design():
    first, second = (random_arm(11).balance() for _ in "ab")
    assert first.mechanism == second.mechanism
    assert [part.name for part in first.parts] == [part.name for part in second.parts]


def test_a_load_that_no_cord_carries_is_refused_with_the_reason():
    linkage = random_arm(11, links=1, payload=0.5).payload(
        "link1", kg=3000, at=(0, 0, 0), name="ton"
    )
    with pytest.raises(NoDesignError, match="no hardware was found"):
        linkage.balance(max_springs=1)
