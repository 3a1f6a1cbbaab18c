//! What `plcc build` makes, as C sees it. The hosts in `tests/embedding` make their own assertions.

mod common;

use std::fs;
use std::io::{self, BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use common::{Project, Ran, plcc_command, repository};

const STRICT: &str = "-Wall -Wextra -pedantic -Werror";
const PROGRAMS: [&str; 8] =
    ["types", "names", "located", "tasks", "library", "externals", "garbage", "press"];

/// A project with a copy of every fixture.
fn fixtures() -> Project {
    let project = Project::new("");
    for entry in fs::read_dir(repository().join("tests/embedding")).expect("the folder is there") {
        let entry = entry.expect("the folder can be read");
        fs::copy(entry.path(), project.folder().join(entry.file_name())).expect("it is copied");
    }
    project
}

fn shell(project: &Project, line: &str) -> Ran {
    Ran::of(Command::new("sh").args(["-c", line]).current_dir(project.folder()))
}

#[track_caller]
fn run_host(project: &Project, inputs: &str) {
    shell(project, &format!("cc -std=c11 -O2 {STRICT} {inputs} -lm -o host && ./host")).success();
}

/// Runs `host.c` with the object of `program.st`, optimised and not.
#[track_caller]
fn check_host(host: &str, program: &str) {
    let project = fixtures();
    for level in [0, 2] {
        let options = format!("-O{level} --loop-budget 1000");
        project.plcc(&format!("build {program}.st -o {program}.o {options}")).success();
        run_host(&project, &format!("{host}.c {program}.o"));
    }
}

#[test]
fn every_type_agrees_with_the_program_and_the_descriptor() {
    check_host("types", "types");
}

#[test]
fn awkward_names_are_usable() {
    check_host("names", "names");
}

#[test]
fn located_variables_may_overlap() {
    check_host("located", "located");
}

#[test]
fn a_cycle_schedules_the_tasks() {
    check_host("tasks", "tasks");
}

#[test]
fn a_fault_is_latched() {
    check_host("fault", "press");
}

#[test]
fn a_library_has_an_entry_for_each_unit() {
    check_host("library", "library");
}

#[test]
fn externals_take_each_kind_of_parameter() {
    check_host("externals", "externals");
}

#[test]
fn garbage_in_the_state_never_crashes_a_cycle() {
    check_host("garbage", "garbage");
}

#[test]
fn programs_and_copies_run_side_by_side_from_each_kind_of_output() {
    let project = fixtures();
    for (press, types) in
        [("press.o", "types.o"), ("libpress.a", "libtypes.a"), ("press.so", "libtypes.so")]
    {
        project.plcc(&format!("build press.st -o {press}")).success();
        project.plcc(&format!("build types.st -o {types}")).success();
        run_host(&project, &format!("side_by_side.c ./{press} ./{types}"));
    }
}

/// Compiles all headers in one file, each twice, with the awkward file names among them.
fn check_headers(compiler: &str) {
    let project = fixtures();
    let odd = ["2nd line-é", "plcc", "plcc_task", "_X", "class"].map(|name| ("press", name));
    let mut includes = String::new();
    for (program, name) in PROGRAMS.map(|program| (program, program)).into_iter().chain(odd) {
        project.plcc(&format!("build {program}.st -o '{name}.o'")).success();
        includes += &format!("#include \"{name}.h\"\n").repeat(2);
    }
    project.write("all.c", includes);
    shell(&project, &format!("{compiler} {STRICT} -fsyntax-only all.c")).success();
}

#[test]
fn headers_are_clean_c11() {
    check_headers("cc -std=c11");
}

#[test]
#[ignore = "needs a C++ compiler; .ci/run runs it"]
fn headers_are_clean_cpp() {
    check_headers("c++ -x c++ -std=c++11");
    check_headers("c++ -x c++ -std=c++20");
}

#[test]
fn an_object_needs_only_the_memcpy_family_and_libm() {
    const ALLOWED: &str = "memcpy memmove memset memcmp sin cos tan asin acos atan atan2 exp log \
                           log10 pow fmod nearbyint trunc floor ceil";
    let project = fixtures();
    project.write(
        "maths.st",
        "PROGRAM main VAR x : LREAL; y : REAL; n : DINT; END_VAR
           x := SIN(x) + ACOS(x) + LN(x) + EXP(x) + x ** x; y := COS(y) + SQRT(y); n := TRUNC(y);
         END_PROGRAM",
    );
    for program in ["maths", "garbage", "library", "tasks"] {
        project.plcc(&format!("build {program}.st -o out.o")).success();
        let listing = shell(&project, "nm -u out.o").success();
        for symbol in listing.lines().filter_map(|line| line.split_whitespace().last()) {
            let is_it = |name: &str| symbol == name || symbol.strip_suffix('f') == Some(name);
            assert!(ALLOWED.split(' ').any(is_it), "{program} needs {symbol}");
        }
    }
}

#[test]
fn the_c_of_the_benchmarks_has_no_warnings() {
    let line = format!("cc {STRICT} -fsyntax-only benches/workloads/*/ref.c");
    Ran::of(Command::new("sh").args(["-c", &line]).current_dir(repository())).success();
}

/// Builds `press.st` and its driver with these arguments.
fn build_with_driver(project: &Project, arguments: &[&str]) -> Ran {
    let mut command = plcc_command(project.folder());
    Ran::of(command.args(["build", "press.st", "driver.c"]).args(arguments).env("CFLAGS", STRICT))
}

fn press_executable() -> (Project, Command) {
    let project = fixtures();
    build_with_driver(&project, &["-o", "press"]).success();
    let command = Command::new(project.path("press"));
    (project, command)
}

#[test]
fn a_signal_zeroes_the_outputs_through_the_driver() {
    let (project, mut press) = press_executable();
    for signal in ["TERM", "INT", "HUP"] {
        let mut child = press.stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, mut log) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        output.read_line(&mut log).unwrap();
        shell(&project, &format!("kill -{signal} {}", child.id())).success();
        output.read_to_string(&mut log).unwrap();
        assert_eq!((child.wait().unwrap().code(), log.as_str()), (Some(0), "ram on\nram off\n"));
    }
}

#[test]
fn a_fault_zeroes_the_outputs_through_the_driver() {
    let (_project, mut press) = press_executable();
    let ran = Ran::of(press.env("JAM", "1"));
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(3), "ram on\nram off\n"));
    assert!(ran.stderr.starts_with("press.st:8:"), "{}", ran.stderr);

    // It is the same when the reader of the messages has gone.
    let (_, closed) = io::pipe().unwrap();
    let ran = Ran::of(press.stderr(closed));
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(3), "ram on\nram off\n"));
}

#[test]
fn an_executable_traces_as_sim_does() {
    let project = fixtures();
    let source = "PROGRAM main VAR n, half, q : INT; END_VAR n := n + 1; half := n / 2; q := 1 / (5 - n); END_PROGRAM";
    project.write("main.st", source);
    project.plcc("build main.st -o plant").success();
    for options in
        ["3", "3 --final", "9", "9 --final", "9 --changes --watch half", "0", "1 --watch hlaf"]
    {
        let built = shell(&project, &format!("./plant --cycles {options}"));
        let simulated = project.plcc(&format!("sim main.st --cycles {options}"));
        assert_eq!((built.status, built.stdout), (simulated.status, simulated.stdout), "{options}");
    }
    for wrong in ["--cycles", "--cycles x", "--cycles 1 --final --changes", "--final=1", "--fast"] {
        assert_eq!(shell(&project, &format!("./plant {wrong}")).status, Some(2), "{wrong}");
    }
    assert!(shell(&project, "./plant --help").success().contains("--cycles N"));
}

#[test]
fn a_driver_follows_the_prefix() {
    let project = fixtures();
    // The header of this output must not hide the driver's <stdio.h>.
    build_with_driver(&project, &["-o", "stdio", "--prefix", "press"]).success();
    assert!(shell(&project, "./stdio --cycles 1").success().contains("ram on"));

    project.plcc("build press.st -o press.o").success();
    let ran = build_with_driver(&project, &["-o", "other"]);
    assert!(ran.stderr.contains("driver will not be called"), "{}", ran.stderr);
}

#[test]
fn a_stale_header_beside_the_driver_is_not_used() {
    let project = fixtures();
    project.plcc("build tasks.st -o press.o").success();
    build_with_driver(&project, &["-o", "press"]).success();
    assert!(shell(&project, "./press --cycles 1").success().contains("ram on"));
}
