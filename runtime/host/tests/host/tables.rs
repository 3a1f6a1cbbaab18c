use plcc_host::inputs::{Inputs, parse_setting};

use crate::fixture::{INFO, TICK, play};

/// Checks that the table has one error, at this line and column, with these words in it.
#[track_caller]
fn refused(table: &str, place: (usize, usize), words: &str) {
    let errors = Inputs::parse(table, &INFO, TICK).expect_err(table);
    let [error] = &errors[..] else { panic!("{errors:?}") };
    assert!((error.line, error.column) == place && error.message.contains(words), "{error:?}");
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_writes() {
    for table in [
        "cycle,run,x,durée\n0,TRUE,18.5,T#1s500ms\n2,FALSE,,\n",
        "cycle;run;x;durée\n0;VRAI;18,5;1,5s\n2;FAUX\n;;;\n",
        "CYCLE\tRUN\tX\tDURE\u{301}E\n0\twahr\t18,50\tT#1,5s\n2\tFalsch\t\t",
        "sep=|\ncycle|run|x|durée\n0|1|18.5|1500 ms\n2|0\n",
        "\"sep=;\"\n\"cycle\";\"run\";\"x\";\"durée\"\n\"0\";\"1\";\"18,5\";\"1.5s\"\n\"2\";\"0\";\"\"\n",
        "Oven 2, 5\" pipe\nTime,12:30\n\n Cycle ,\u{A0}run, x , durée,,\n0, 1, \"18,5\" , 1.5s,,\n \n2.0,0\n",
        ",,\n,cycle,run,,x,durée\n,0,1,,1.85E+01,1.5s\n,2,0\n",
        "cycle\t, run\t, x\t, durée\n0\t, 1\t, 18.5\n0,1,,1.5s\n2,0\n",
        "time,run,x,durée\n0,1,18.5,1.5s\nT#10ms1ns,0\n",
    ] {
        let (on, off) = ("TRUE|18.5|T#1s500ms", "FALSE|18.5|T#1s500ms");
        assert_eq!(play(table, "run,x,durée"), [on, on, off], "{table:?}");
    }
}

#[test]
fn separators_inside_headings_and_strings_are_kept() {
    let table = "cycle,grid[1,2],text,grid[2, 1]\n0,5,'a,b',6\n1,, 'it$'s,, $$5' ,7\n\
                 2,,\"x,\"\"y\"\"\nz\",8\n3,, \"p,q\",9\n4,,''\n5,,\" \"\n";
    let expected =
        ["5|'a,b'|6", "5|'it$'s,, $$5'|7", "5|'x,\"y\"$Lz'|8", "5|'p,q'|9", "5|''|9", "5|' '|9"];
    assert_eq!(play(table, "grid[1,2],text,grid[2,1]"), expected);
}

#[test]
fn values_with_one_reading_are_taken() {
    for (name, cell, value) in [
        ("n", "12.0", "12"),
        ("n", "12,00", "12"),
        ("n", "\u{2212}12", "-12"),
        ("n", "１２", "12"),
        ("n", "1.2E+03", "1200"),
        ("n", "12\u{202F}345", "12345"),
        ("mask", "16#FF", "255"),
        ("big", "1,234,567", "1234567"),
        ("big", "9.007.199.254.740.993,00", "9007199254740993"),
        ("x", "1.234,5", "1234.5"),
        ("x", "1,234.5", "1234.5"),
        ("x", "1’234.5", "1234.5"),
        ("x", "0,125", "0.125"),
        ("x", "1234,125", "1234.125"),
        ("x", "1,234E3", "1234.0"),
        ("x", "-INF", "-INF"),
        ("durée", "T#1.500s", "T#1s500ms"),
        ("durée", "-1m 30,5s", "T#-1m30s500ms"),
        ("durée", "1 500 µs", "T#1ms500us"),
        ("durée", "0", "T#0s"),
        ("day", "2024/2/1", "D#2024-02-01"),
        ("day", "01.02.2024", "D#2024-02-01"),
        ("day", "31/01/2024", "D#2024-01-31"),
        ("day", "1/31/2024", "D#2024-01-31"),
        ("stamp", "31.01.2024 06:30:00,5", "DT#2024-01-31-06:30:00.5"),
        ("stamp", "DT#2024-01-31-06:30:00", "DT#2024-01-31-06:30:00"),
        ("phase", "filling", "Filling"),
        ("text", "1,5 e\u{301}t\u{E9}", "'1,5 été'"),
        ("wide", "\" a \"", "\" a \""),
        ("wide", "'a$Tb'", "\"a$Tb\""),
    ] {
        assert_eq!(play(&format!("cycle;{name}\n0;{cell}\n"), name), [value], "{cell}");
    }
}

#[test]
fn the_table_settles_its_decimal_mark() {
    assert_eq!(play("cycle,x\n0,1.234\n", "x"), ["1.234"]);
    assert_eq!(play("cycle,x\n0,\"1,234\"\n1,0.5\n", "x"), ["1234.0", "0.5"]);
    assert_eq!(play("cycle;x\n0;1,234\n1;1.234\n2;0,5\n", "x"), ["1.234", "1234.0", "0.5"]);
    assert_eq!(play("cycle;x;durée\n0;0,5;1,500s\n", "durée"), ["T#1s500ms"]);

    refused("cycle;x\n0;1,234\n", (2, 2), "write 1,2340 or 1234");
    refused("cycle\tn\n0\t12.000\n", (2, 2), "write 12.0000 or 12000");
    refused("cycle,x\n0,\"1,234\"\n", (2, 2), "thousands");
    refused("cycle;x\n0;1,234\n1;0.5\n", (2, 2), "thousands");
    refused("cycle,x\n0,1.234\n1,\"0,5\"\n", (2, 2), "thousands");
    refused("cycle\tx\n0\t1.234\n1\t0,5\n2\t0.5\n", (2, 2), "thousands");
    refused("cycle\tx\tdurée\n0\t1,234\t1.5s\n", (2, 2), "thousands");
    refused("cycle;x;durée\n0;0,5;1.500s\n", (2, 3), "thousands");
}

#[test]
fn wrong_and_ambiguous_values_are_refused() {
    for (name, cell, words) in [
        ("n", "32768", "`n` cannot be `32768`: INT holds -32768 to 32767"),
        ("n", "12,5", "not a whole number"),
        ("n", "1 2", "not a whole number"),
        ("n", "10²", "not a whole number"),
        ("n", "1E-2000000000", "not a whole number"),
        ("big", "1.23457E+11", "rounded"),
        ("x", "1,23,4", "not a number"),
        ("x", "#DIV/0!", "not a number"),
        ("x", "\u{1B}[31m", "`\\u{1b}[31m`"),
        ("run", "2", "TRUE, FALSE"),
        ("durée", "250", "250ms or 250s"),
        ("day", "01/02/2024", "2024-02-01 or 2024-01-02"),
        ("day", "31/01/24", "year-month-day"),
        ("phase", "Full", "Idle, Filling, Done"),
        ("text", "'seventeen letters'", "length is 17, and the variable holds 16"),
        ("text", "'open", "not closed"),
        ("text", "'it''s'", "not closed"),
        ("text", "‘a’", "typographic"),
        ("text", "\"a\"b", "not closed"),
        ("text", "\"open\n1;b", "not closed"),
        ("text", "\"open\n1;\"b\"", "not closed"),
        ("text", "'a;\"b\"'", "double quotes"),
        ("wide", "\"a$Tb\"", "escape or a dollar"),
    ] {
        refused(&format!("cycle;{name}\n0;{cell}\n"), (2, 2), words);
    }
}

#[test]
fn wrong_headers_are_refused() {
    refused(" \n\n", (1, 0), "empty");
    refused("0,1\n1,0\n", (1, 1), "no header");
    refused("0,1\ncycle,run\n1,0\n", (1, 1), "no header");
    refused("Trial\nscan,run\n0,1\n", (2, 1), "`scan`");
    refused("run,cycle\n1,0\n", (1, 0), "must be the first column");
    refused("cycle,phsae\n", (1, 2), "did you mean `phase`?");
    refused("cycle,run,%IX0.1\n", (1, 3), "column 2 is the same variable");
    refused("cycle,time,run\n", (1, 2), "already go by `cycle`");
    refused("cycle,\"run\n0,1\n", (1, 2), "not closed");
}

#[test]
fn wrong_rows_are_refused() {
    refused("Title\ncycle,text\n\n5,\"a\nb\"\n\n4,c\n", (7, 1), "earlier than line 4");
    refused("time,n\n1ms,1\n2ms,2\n", (3, 2), "line 2 gives it another value in scan 1");
    refused("cycle,x\n0,18,5\n", (2, 3), "`5` is under no heading");
    refused("cycle,n\n,1\n", (2, 1), "no `cycle`");
    refused("cycle,n\n-1,1\n", (2, 1), "first scan is at 0");
    refused("cycle,n\n10ms,1\n", (2, 1), "head the column `time`");
    refused("cycle,n\n0,1\nTotal,1\n", (3, 1), "`Total`");
    refused("time,n\n5,1\n", (2, 1), "no unit");
    // 2^63 ns are 922 337 203 685 whole ticks.
    refused("cycle\n922337203685\n", (2, 1), "ends with scan 922337203684");
    refused("cycle\n18446744073709551615\n", (2, 1), "the clock ends");

    let table = format!("cycle,n\n{}", "0,bad\n".repeat(100));
    assert_eq!(Inputs::parse(&table, &INFO, TICK).unwrap_err().len(), 20);
}

#[test]
fn the_last_row_counts_even_with_no_values() {
    let last = |table| Inputs::parse(table, &INFO, TICK).unwrap().last_cycle();
    assert_eq!(last("cycle,n\n0,1\n40\n"), Some(40));
    assert_eq!(last("time\n1s\n"), Some(100));
    assert_eq!(last("cycle,n\n"), None);
}

#[test]
fn settings_are_spelled_like_cells() {
    let bytes = |setting| parse_setting(&INFO, setting).map(|(_, bytes)| bytes);
    assert_eq!(bytes(" grid[1,2] = \u{2212}2").unwrap(), (-2_i16).to_le_bytes());
    assert_eq!(bytes("x=1.234").unwrap(), 1.234_f64.to_le_bytes());
    assert_eq!(bytes("x=1,5").unwrap(), 1.5_f64.to_le_bytes());
    assert_eq!(bytes("text=a=b").unwrap(), b"a=b\0");
    assert!(bytes("x=1,234").unwrap_err().contains("thousands"));
    assert!(bytes("n=").unwrap_err().contains("no value"));
    assert!(bytes("n").unwrap_err().contains("NAME=VALUE"));
}

#[test]
fn no_table_panics() {
    let headings = ["run", "n", "big", "x", "durée", "day", "stamp", "text", "wide", "grid[1,2]"];
    let pieces: Vec<&str> =
        ",|,|;|\t|\n|\n0,|\n0;|\r|\"|\"\"|'|$|[|]|.|-|/|:|#| |\u{A0}|\u{FEFF}|\0|é|\
                             \u{301}|’|0|1|234|2024|99999999999999999999|E|T#|s|ms|cycle|sep="
            .split('|')
            .collect();
    let mut random = fastrand::Rng::with_seed(61131);
    for _ in 0..30_000 {
        let (key, separator) =
            (["cycle", "time"][random.usize(..2)], [",", ";"][random.usize(..2)]);
        let heading = headings[random.usize(..headings.len())];
        let mut table = format!("{key}{separator}{heading}\n0{separator}");
        if random.u8(..8) == 0 {
            table.truncate(table.floor_char_boundary(random.usize(..table.len())));
        }
        table.extend((0..random.usize(..10)).map(|_| pieces[random.usize(..pieces.len())]));
        let tick = [1, TICK, i64::MAX][random.usize(..3)];
        for error in Inputs::parse(&table, &INFO, tick).err().unwrap_or_default() {
            assert!((1..=table.split('\n').count()).contains(&error.line), "{table:?}");
            assert!(!error.message.contains(char::is_control), "{table:?}");
        }
    }
}
