//! Every type in every place where a value can be, by each way of running a program. The values
//! are the limits of the type, and a guard on each side of a place shows a write that spills.

mod common;
#[path = "common/generated.rs"]
mod generated;

use generated::{JIT, LIBRARY, UNOPTIMISED, assert_none_wrong, trace, wholes};

/// A value as it is written, and what a trace shows for each of its parts.
struct Value {
    source: String,
    shown: Vec<String>,
}

struct Subject {
    ty: String,
    /// The paths to the simple values inside, or one empty path.
    parts: Vec<&'static str>,
    /// The size letter of an address that can hold it.
    size: Option<char>,
    default: Vec<String>,
    low: Value,
    high: Value,
}

fn simple(ty: &str, size: Option<char>, [default, low, high]: [&str; 3]) -> Subject {
    let value = |text: &str| Value { source: text.to_owned(), shown: vec![text.to_owned()] };
    let default = vec![default.to_owned()];
    Subject {
        ty: ty.to_owned(),
        parts: vec![""],
        size,
        default,
        low: value(low),
        high: value(high),
    }
}

/// Each value is its source, and its parts with spaces between them.
fn compound(ty: &str, parts: &[&'static str], default: &str, values: [(&str, &str); 2]) -> Subject {
    let words = |text: &str| text.split(' ').map(str::to_owned).collect();
    let [low, high] =
        values.map(|(source, shown)| Value { source: source.to_owned(), shown: words(shown) });
    Subject {
        ty: ty.to_owned(),
        parts: parts.to_vec(),
        size: None,
        default: words(default),
        low,
        high,
    }
}

/// `<T>` is the type, and `<LOW>` and `<HIGH>` are its values. `[[name ...;]]` is a declaration
/// between two guards.
const PROGRAM: &str = "
TYPE
  Stage : (Idle, Filling, Done);
  Percent : INT (-5..100);
  Metres : LREAL;
  Mixed : STRUCT flag : BOOL; big : LINT := 7; name : STRING[3]; END_STRUCT;
  Preset : <T> := <HIGH>;
  Holder : STRUCT [[field : <T>;]] given : <T> := <LOW>; END_STRUCT;
END_TYPE
VAR_GLOBAL [[shared : <T>;]] shared_initial : <T> := <LOW>; END_VAR
VAR_GLOBAL CONSTANT highest : <T> := <HIGH>; END_VAR

FUNCTION Exchange : <T>
VAR_INPUT given : <T>; omitted : <T> := <LOW>; END_VAR
VAR_IN_OUT both : <T>; END_VAR
VAR_OUTPUT old, default, untouched : <T>; END_VAR
VAR fresh : <T> := <HIGH>; END_VAR
  old := both;
  both := given;
  default := omitted;
  Exchange := fresh;
  (* None of these may be seen by the caller, or by the next call. *)
  fresh := omitted;
  given := omitted;
  omitted := both;
END_FUNCTION

FUNCTION Unset : <T>
  RETURN;
END_FUNCTION

FUNCTION_BLOCK Keeper
VAR_INPUT [[given : <T>;]] omitted : <T> := <LOW>; END_VAR
VAR_IN_OUT both : <T>; END_VAR
VAR_OUTPUT [[old : <T>;]] default : <T>; END_VAR
VAR_TEMP fresh : <T> := <LOW>; END_VAR
  old := both;
  both := given;
  default := fresh;
  fresh := given;
END_FUNCTION_BLOCK

PROGRAM main
VAR_EXTERNAL shared : <T>; END_VAR
VAR
  low : <T> := <LOW>;
  high : <T> := <HIGH>;
  plain : <T>;
  preset : Preset;
  [[local : <T>;]] [[result : <T>;]] [[lent : <T>;]] [[lent_to_block : <T>;]]
  [[taken : <T>;]] [[taken_from_block : <T>;]]
  from_constant, from_temp, fresh_temp, default, untouched, no_result, selected : <T>;
  from_element, from_field : <T>;
  record, copy : Holder;
  row : ARRAY[-1..1] OF <T>;
  filled : ARRAY[1..3] OF <T> := [2(<HIGH>)];
  middle : INT;
  block : Keeper;
  tuned : Keeper := (omitted := <HIGH>);
  <LOCATED>
END_VAR
VAR_TEMP temp : <T>; END_VAR
  local := high;
  shared := high;
  from_constant := highest;
  fresh_temp := temp;
  temp := low;
  from_temp := temp;
  record.field := high;
  copy := record;
  from_field := copy.field;
  row[middle] := low;
  from_element := row[middle];
  selected := SEL(middle = 0, low, high);
  lent := low;
  untouched := high;
  result := Exchange(given := high, both := lent, old => taken, default => default,
    untouched => untouched);
  no_result := high;
  no_result := Unset();
  lent_to_block := low;
  block(given := high, both := lent_to_block, old => taken_from_block);
  cell := high;
END_PROGRAM";

const DEFAULT: &str = "plain fresh_temp untouched no_result row[-1] row[1] filled[3] \
    cell_before cell_after";
const LOW: &str = "low shared_initial from_temp record.given copy.given row[0] from_element taken \
    default taken_from_block block.old block.omitted block.default";
const HIGH: &str = "high preset local shared from_constant record.field copy.field from_field \
    selected result lent lent_to_block block.given tuned.omitted filled[1] filled[2] cell";
const GUARDED: &str = "shared local result lent lent_to_block taken taken_from_block record.field \
    copy.field block.given block.old";
const GUARD: &str = "165";

fn source(subject: &Subject) -> String {
    let located =
        ["cell_before", "cell", "cell_after"].iter().enumerate().map(|(index, name)| match subject
            .size
        {
            Some('X') => format!("{name} AT %MX0.{index} : <T>;"),
            Some(size) => format!("{name} AT %M{size}{index} : <T>;"),
            None => format!("{name} : <T>;"),
        });
    let mut text = PROGRAM.replace("<LOCATED>", &located.collect::<String>());
    while let Some((before, rest)) = text.split_once("[[") {
        let (declaration, after) = rest.split_once("]]").expect("the brackets match");
        let (name, _) = declaration.split_once(' ').expect("a type follows the name");
        let guard = |side: &str| format!("{name}_{side} : BYTE := {GUARD};");
        text = format!("{before}{} {declaration} {}{after}", guard("before"), guard("after"));
    }
    text.replace("<T>", &subject.ty)
        .replace("<LOW>", &subject.low.source)
        .replace("<HIGH>", &subject.high.source)
}

fn check(subject: &Subject) {
    let mut expected: Vec<(String, &str)> = Vec::new();
    for (places, shown) in
        [(DEFAULT, &subject.default), (LOW, &subject.low.shown), (HIGH, &subject.high.shown)]
    {
        for place in places.split(' ') {
            let parts = subject.parts.iter().zip(shown);
            expected.extend(parts.map(|(part, text)| (format!("{place}{part}"), text.as_str())));
        }
    }
    for place in GUARDED.split(' ') {
        expected.extend(["before", "after"].map(|side| (format!("{place}_{side}"), GUARD)));
    }
    let watched: Vec<String> = expected.iter().map(|(name, _)| name.clone()).collect();
    let mut wrong = Vec::new();
    for route in [JIT, UNOPTIMISED, LIBRARY] {
        // The second scan shows what was kept but should have started afresh.
        for row in trace(&source(subject), route, 2, &watched) {
            assert_eq!(row.len(), expected.len());
            let differing = expected.iter().zip(row).filter(|((_, wanted), got)| wanted != got);
            wrong.extend(differing.map(|((name, wanted), got)| {
                format!("{route:?}: {name} : {} is {got}, not {wanted}", subject.ty)
            }));
        }
    }
    assert_none_wrong(&wrong);
}

#[test]
fn booleans_integers_and_bit_strings() {
    check(&simple("BOOL", Some('X'), ["FALSE", "FALSE", "TRUE"]));
    for ty in wholes() {
        let size = "BWDL".chars().nth(ty.bits.ilog2() as usize - 3);
        // An unsigned type's least value is its default, which would prove nothing.
        let low = if ty.signed { ty.min() } else { ty.max() / 2 + 1 };
        check(&simple(ty.name, size, ["0", &low.to_string(), &ty.max().to_string()]));
    }
}

#[test]
fn reals() {
    check(&simple("REAL", Some('D'), ["0.0", "-1.0E-45", "3.4028235E38"]));
    check(&simple("LREAL", Some('L'), ["0.0", "-5.0E-324", "1.7976931348623157E308"]));
}

#[test]
fn times_and_dates() {
    let longest = "106751d23h47m16s854ms775us";
    let (least, most) = (format!("T#-{longest}808ns"), format!("T#{longest}807ns"));
    check(&simple("TIME", Some('L'), ["T#0s", &least, &most]));
    check(&simple("DATE", None, ["D#1970-01-01", "D#1678-01-01", "D#2261-12-31"]));
    let clocks = ["TOD#00:00:00", "TOD#00:00:00.000000001", "TOD#23:59:59.999999999"];
    check(&simple("TOD", None, clocks));
    let moments =
        ["DT#1970-01-01-00:00:00", "DT#1678-01-01-00:00:00", "DT#2261-12-31-23:59:59.999999999"];
    check(&simple("DT", None, moments));
}

#[test]
fn strings() {
    check(&simple("STRING", None, ["''", "'it$'s'", &format!("'{}'", "é".repeat(254))]));
    check(&simple("STRING[4]", None, ["''", "'a'", "'full'"]));
    check(&simple("WSTRING", None, ["\"\"", "\"Ā\"", &format!("\"{}\"", "한".repeat(254))]));
    check(&simple("WSTRING[3]", None, ["\"\"", "\"a\"", "\"€😀\""]));
}

#[test]
fn enumerations_subranges_and_aliases() {
    check(&simple("Stage", None, ["Idle", "Filling", "Done"]));
    check(&simple("Percent", Some('W'), ["-5", "-4", "100"]));
    check(&simple("Metres", Some('L'), ["0.0", "-0.1", "1.0E300"]));
}

#[test]
fn arrays_and_structures() {
    let values = [("[-128]", "-128 0 0"), ("[1, 2(127)]", "1 127 127")];
    check(&compound("ARRAY[-1..1] OF SINT", &["[-1]", "[0]", "[1]"], "0 0 0", values));

    let values = [("[1, 2, 3]", "1 2 3 -5"), ("[[4, 5], [6, 7]]", "4 5 6 7")];
    let cells = ["[1,0]", "[1,1]", "[2,0]", "[2,1]"];
    check(&compound("ARRAY[1..2, 0..1] OF Percent", &cells, "-5 -5 -5 -5", values));

    let values = [
        ("(name := 'a')", "FALSE 7 'a'"),
        ("(flag := TRUE, big := -1, name := 'abc')", "TRUE -1 'abc'"),
    ];
    check(&compound("Mixed", &[".flag", ".big", ".name"], "FALSE 7 ''", values));
}
