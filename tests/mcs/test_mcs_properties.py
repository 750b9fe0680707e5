"""What holds for any problem and any options."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from mcs_run import assert_sound, solve

SHAPES = [
    lambda z: z @ z + z.sum() ** 2,
    lambda z: np.sum(z**2 - 3 * np.cos(5 * z)),
    lambda z: np.abs(z).max(),
    lambda z: np.floor(3 * z).sum(),
    lambda z: np.prod(np.sin(3 * z)),
    lambda z: np.nan if z.sum() > 0.5 else z @ z,
]


@st.composite
def problems(draw):
    n = draw(st.integers(1, 4))
    vectors = lambda elements: np.array(draw(st.lists(elements, min_size=n, max_size=n)))  # noqa: E731
    low = vectors(st.floats(-1e3, 1e3))
    width = 10.0 ** vectors(st.integers(-9, 4))
    centre = low + width * vectors(st.floats(-0.2, 1.2))
    high = np.where(vectors(st.integers(0, 9)) == 9, np.inf, low + width)
    shape = draw(st.sampled_from(SHAPES))
    scale = 10.0 ** draw(st.integers(-200, 200))

    def function(x):
        return scale * float(shape(np.clip(4 * (x - centre) / width, -1e9, 1e9)))

    return function, list(zip(low, high, strict=True))


options = st.fixed_dictionaries(
    {"Function Evaluations Limit": st.integers(1, 300), "Random Seed": st.integers(1, 99)},
    optional={
        "Splits Limit": st.integers(7, 200),
        "Static Limit": st.integers(1, 30),
        "Local Searches": st.just("OFF"),
        "Local Searches Limit": st.integers(1, 5),
        "Local Searches Tolerance": st.floats(1e-15, 1),
        "Local BOBYQA": st.just("ON"),
    },
).map(lambda chosen: [f"{name} = {value}" for name, value in chosen.items()])
iinits = st.sampled_from([0, 1, 2, 4])


@settings(max_examples=150)
@given(problems(), options, iinits)
def test_every_run_is_sound_and_mirrored_by_maximize(problem, options, iinit):
    function, bounds = problem
    run = solve(function, bounds, options, iinit=iinit)
    assert run.ifail in (0, 5, 7)
    assert_sound(run)
    mirror = solve(lambda x: -function(x), bounds, [*options, "Maximize"], iinit=iinit, watch=False)
    assert (mirror.path, mirror.ifail, mirror.obj) == (run.path, run.ifail, -run.obj)


@settings(max_examples=100)
@given(problems(), options, iinits)
def test_reuse_never_repeats_a_point(problem, options, iinit):
    run = solve(*problem, [*options, "Reuse Evaluations = ON"], iinit=iinit, watch=False)
    assert len({tuple(x) for x in run.points}) == run.calls
    assert_sound(run)


@settings(max_examples=100)
@given(problems(), options, iinits, st.integers(0, 40))
def test_success_means_that_the_target_was_met(problem, options, iinit, call):
    values = np.array(solve(*problem, options, iinit=iinit, watch=False).values)
    target = float(np.nan_to_num(values[call % len(values)])) - 1e-3
    run = solve(*problem, [*options, f"Target Objective Value = {target}"], iinit=iinit)
    met = run.obj - target <= max(2.0**-13.25 * abs(target), 2.0**-26.5)
    assert (run.ifail == 0) == met
    assert_sound(run)
