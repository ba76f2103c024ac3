import fcntl
from fractions import Fraction as F

import pytest

from cmfo_ref import InputError, load_problem, optimize
from proofs_tests.support.runs import command, problem_file, script

NOISE = "[noise]\nvariance = 1\ngamma = 0.05"
EXACT = "from fractions import Fraction as F\nprint(-abs(F(sys.argv[1]) - F(1, 3)))"


def solve(folder, objective, max_queries=1, **parts):
    return optimize(load_problem(problem_file(folder, objective, **parts)), max_queries=max_queries)


def test_a_program_beside_the_problem_is_run_in_that_folder(tmp_path):
    (tmp_path / "solver").write_text('#!/bin/sh\necho "$@" >> calls\necho meshing\necho "${1#x=}"')
    (tmp_path / "solver").chmod(0o755)
    result = solve(tmp_path, command("./solver", "x={x}", "{alpha}", "{other}", "$(id); *"), 99)
    assert 1 - result.point[0] <= result.certificate <= F(1, 100)
    calls = (tmp_path / "calls").read_text().splitlines()
    assert calls[:2] == ["x=0.5 1 {other} $(id); *", "x=0.25 0.5 {other} $(id); *"]


@pytest.mark.parametrize(
    ("printed", "y"),
    [
        ("0.1", "1/10"),
        ("1.0-100", "1e-100"),
        (r"step 1\n 1.5D-1 \r\n\n", "3/20"),
        (r"\ufeff-1/3", "-1/3"),
    ],
)
def test_the_last_line_is_read_exactly(tmp_path, printed, y):
    objective = script(f"os.write(1, '{printed}'.encode())", "{x}")
    assert solve(tmp_path, objective).rounds[0].y == F(y)


def test_a_point_that_is_no_decimal_is_paid_for_out_of_alpha(tmp_path):
    variables = '[variables]\nx = {low = 0, high = "2/3", lipschitz = 3}'
    solve(
        tmp_path,
        script("open('seen', 'w').write(' '.join(sys.argv[1:])); print(0)", "{x}", "{alpha}"),
        tables=variables,
    )
    x, alpha = map(F, (tmp_path / "seen").read_text().split())
    assert F("1.999") < alpha + 3 * abs(x - F(1, 3)) <= 2


@pytest.mark.parametrize(
    ("code", "exact", "status"),
    [
        ("print(-abs(float(sys.argv[1]) - 1/3))", "", "out_of_reach"),
        (EXACT, "", "query_limit"),
        ("print(0)", "exact = true", "query_limit"),
    ],
)
def test_decimals_are_taken_for_doubles(tmp_path, code, exact, status):
    variables = '[variables]\nx = {low = 1, high = "1.00000000000000000001", lipschitz = 1}'
    objective = f"{script(code, '{x}')}\n{exact}"
    assert solve(tmp_path, objective, top="epsilon = 1e-30", tables=variables).status == status


@pytest.mark.parametrize(
    ("code", "said"),
    [
        (
            "print(1); sys.exit('no mesh')",
            "exited with status 1. Its error output ends:\n    no mesh",
        ),
        ("print(1, flush=True); os.kill(os.getpid(), 9)", "crashed with signal 9"),
        ("print('nan')", "printed 'nan', not a finite number"),
        ("print('-inf')", "printed '-inf', not a finite number"),
        ("print('1 2')", "printed '1 2', not a finite number"),
        ("print('1e999999999')", "not a finite number"),
        ("print('x' + ' ' * 99999 + '1')", "printed no value"),
        ("sys.stdin.read()", "printed no value"),
    ],
)
def test_a_failure_names_the_point_and_the_cause(tmp_path, code, said):
    result = solve(tmp_path, script(code, "{x}"))
    assert (result.status, result.queries) == ("failed", 0)
    assert result.message.startswith("at x = 0.5: the command ")
    assert said in result.message


def test_a_script_saved_on_windows_is_explained(tmp_path):
    (tmp_path / "solver").write_bytes(b"#!/bin/sh\r\necho 1\r\n")
    (tmp_path / "solver").chmod(0o755)
    assert "Unix line endings" in solve(tmp_path, command("./solver", "{x}")).message


def test_a_timeout_kills_the_program_and_its_children(tmp_path):
    code = (
        "import fcntl, time\nf = open('lock', 'w'); fcntl.flock(f, 2); os.fork(); time.sleep(999)"
    )
    result = solve(tmp_path, script(code, "{x}") + "\ntimeout = 0.5")
    assert result.message == "at x = 0.5: the command timed out after 0.5 seconds"
    with (tmp_path / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # waits for as long as either of them lives


@pytest.mark.parametrize(
    ("code", "y"),
    [
        ("print(*range(int(sys.argv[1])), sep='\\n')", 4),
        ("print(2.5)", F(5, 2)),
        ("print('drawing'); print(*range(9), sep='\\n')", None),
        ("print(*range(8))", None),
    ],
)
def test_under_noise_it_prints_all_samples_or_their_mean(tmp_path, code, y):
    result = solve(tmp_path, script(code, "{samples}", "{x}"), tables=NOISE)
    assert [r.y for r in result.rounds] == ([] if y is None else [y])


@pytest.mark.parametrize(
    ("arguments", "tables", "said"),
    [
        (["echo {x}"], "", "each argument as a string of its own"),
        (["./absent", "{x}"], "", "is not an executable program"),
        (["problem.toml", "{x}"], "", "Write ./problem.toml"),
        (["./problem.toml", "{x}"], "", "with chmod"),
        (["echo", "{X}"], "", "{x} is in none of the arguments"),
        (["echo", "{x}\0"], "", "null character"),
        (["echo", "{x}"], NOISE, "each need the other"),
        (["echo", "{x}", "{samples}"], "", "each need the other"),
        (["echo", "{alpha}"], "[variables]\nalpha = {low=0, high=1, lipschitz=1}", "rename it"),
        (["echo"], '[variables]\nx = {low="1/3", high="1/3", lipschitz=1}', "needs decimals"),
    ],
)
def test_a_command_that_cannot_work_is_bad_input(tmp_path, arguments, tables, said):
    with pytest.raises(InputError, match=said):
        solve(tmp_path, command(*arguments), tables=tables)
