"""What a Fortran or C program must show when a solver exits, and the flags that test it hardest."""

TRAPS = ["-ffpe-trap=invalid,zero,overflow"]
COUNT_MEMORY = ["-Wl,--wrap=malloc,--wrap=free", "-lm"]
#: What the fuzzing programs share. With libm's functions, a seed would be another case elsewhere.
FUZZ_BASE = ["same_math.c", "fuzz_tools.f90", "fuzz_objective.f90"]
CONTRACT_BASE = ["contract_flags.c", "fuzz_tools.f90", "contract_problems.f90"]
HARD = " ** NAG hard failure - execution terminated"
SOFT = " ** NAG soft failure - control returned"


def check_messages(done, routine, code, mode):
    """The routine has ended with IFAIL = `code`, having been entered with `mode`."""
    lines = done.stdout.splitlines()
    messages = [line for line in lines if line.startswith(" ** ")]
    stops = code != 0 and mode == 0
    assert done.stderr == ""
    assert (done.returncode != 0) == stops
    assert (lines[-1] == HARD) == stops
    if code == 0 or mode > 0:
        assert messages == []
        return
    assert len(messages) > 2
    assert max(map(len, messages)) <= 80
    assert messages[-2:] == [
        f" ** ABNORMAL EXIT from NAG Library routine {routine}: IFAIL ={code:6}",
        HARD if stops else SOFT,
    ]
