//! The string functions against a model, and conversions to and from text against Rust's own
//! formatting and parsing.

mod common;
#[path = "common/generated.rs"]
mod generated;

use fastrand::Rng;

use generated::{
    SIGNED, Sample, boolean, check_at_run_time, check_folded, real_source, real_text, wholes,
};

fn samples(count: usize, fill: impl Fn(&mut Sample, &mut Rng)) -> Vec<Sample> {
    let mut rng = Rng::with_seed(61131);
    let mut samples: Vec<Sample> = (0..count).map(|_| Sample::default()).collect();
    samples.iter_mut().for_each(|sample| fill(sample, &mut rng));
    samples
}

/// The first `count` characters and the rest, with `count` clamped.
fn split(text: &[char], count: i128) -> (&[char], &[char]) {
    text.split_at(count.clamp(0, text.len() as i128) as usize)
}

/// `letters` must be in the order of their codes both in Unicode and in the string's type.
fn check_string_functions(ty: &str, quote: char, letters: [char; 3]) {
    const CAPACITY: usize = 8;
    let (short, long) = (format!("{ty}[{CAPACITY}]"), format!("{ty}[40]"));
    let literal = |text: &[char]| format!("{quote}{}{quote}", String::from_iter(text));
    let samples = samples(600, |sample, rng| {
        let [a, b] = [CAPACITY, 3].map(|most| -> Vec<char> {
            (0..rng.usize(..=most)).map(|_| letters[rng.usize(..3)]).collect()
        });
        let [l, p] = [(); 2]
            .map(|()| if rng.u8(..8) == 0 { SIGNED[3].random(rng) } else { rng.i128(-1..10) });
        sample.input("a", &short, literal(&a));
        sample.input("b", &short, literal(&b));
        sample.input("l", "LINT", l);
        sample.input("p", "LINT", p);

        let (a, b) = (&a[..], &b[..]);
        let (before, rest) = split(a, p - 1);
        let ((inside, after), (head, tail)) = (split(rest, l), split(a, p));
        let (left, right) = (split(a, l).0, split(a, a.len() as i128 - l).1);
        for (expression, parts) in [
            ("LEFT(@, l)", vec![left]),
            ("RIGHT(@, l)", vec![right]),
            ("MID(@, l, p)", vec![inside]),
            ("DELETE(@, l, p)", vec![before, after]),
            ("INSERT(@, b, p)", vec![head, b, tail]),
            ("INSERT(@, @, p)", vec![head, a, tail]),
            ("REPLACE(@, b, l, p)", vec![before, b, after]),
            ("CONCAT(@, b, @)", vec![a, b, a]),
            ("CONCAT(b, @)", vec![b, a]),
            ("CONCAT(MID(@, l, p), @)", vec![inside, a]),
            ("CONCAT(RIGHT(@, l), LEFT(@, l))", vec![right, left]),
            ("LEFT(CONCAT(b, @), l)", vec![split(&[b, a].concat(), l).0]),
            ("CONCAT(b, SEL(l > p, b, @))", vec![b, if l > p { a } else { b }]),
            ("MAX(@, b)", vec![a.max(b)]),
            ("MIN(@, b)", vec![a.min(b)]),
        ] {
            let whole = parts.concat();
            sample.expect(&long, &expression.replace('@', "a"), literal(&whole));
            let in_place = format!("out := a; out := {};", expression.replace('@', "out"));
            sample.expect_after(&short, &in_place, literal(split(&whole, CAPACITY as i128).0));
        }
        let found = (0..a.len()).find(|start| !b.is_empty() && a[*start..].starts_with(b));
        sample.expect("INT", "FIND(a, b)", found.map_or(0, |start| start + 1));
        sample.expect("INT", "LEN(CONCAT(a, b))", a.len() + b.len());
        sample.expect("BOOL", "a < b", boolean(a < b));
        sample.expect("BOOL", "LEFT(a, l) = b", boolean(left == b));
        sample.expect("BOOL", "RIGHT(a, l) >= b", boolean(right >= b));
    });
    check_at_run_time(&samples);
    check_folded(&samples[..12]);
}

#[test]
fn string_functions() {
    check_string_functions("STRING", '\'', ['a', 'b', 'é']);
}

#[test]
fn wide_string_functions() {
    // One has a low byte of 0, and one has its top bit set.
    check_string_functions("WSTRING", '"', ['a', 'Ā', '한']);
}

/// A value is shown as `text`, and is read back from it.
fn expect_round_trip(sample: &mut Sample, ty: &str, source: &str, text: &str) {
    sample.input("a", ty, source);
    sample.input("shown", "STRING[60]", format!("'{text}'"));
    sample.expect("STRING", &format!("{ty}_TO_STRING(a)"), format!("'{text}'"));
    sample.expect("WSTRING", &format!("{ty}_TO_WSTRING(a)"), format!("\"{text}\""));
    sample.expect(ty, &format!("STRING_TO_{ty}(shown)"), text);
    sample.expect(ty, &format!("WSTRING_TO_{ty}(STRING_TO_WSTRING(shown))"), text);
}

#[test]
fn integers() {
    for ty in wholes() {
        check_at_run_time(&samples(150, |sample, rng| {
            let value = ty.random(rng);
            expect_round_trip(sample, ty.name, &value.to_string(), &value.to_string());
            let spelt = match rng.u8(..6) {
                0 if value >= 0 => format!("16#{value:x}"),
                1 if value >= 0 => format!("{}#2#{value:b}", ty.name),
                2 if value >= 0 => format!("8#{value:o}9"),
                3 => format!("{}#{value}", ty.name),
                4 => format!("  {value:+}"),
                _ => format!("{value}abc"),
            };
            sample.input("spelt", "STRING", format!("'{spelt}'"));
            sample.expect(ty.name, &format!("STRING_TO_{}(spelt)", ty.name), value);
        }));
    }
}

macro_rules! real_test {
    ($test:ident, $name:literal, $real:ty, $bits:ty) => {
        #[test]
        fn $test() {
            let fraction_bits = <$real>::MANTISSA_DIGITS - 1;
            let top = <$real>::INFINITY.to_bits() >> fraction_bits;
            check_at_run_time(&samples(1500, |sample, rng| {
                let random = rng.u64(..) as $bits;
                let value = <$real>::from_bits(match rng.u8(..6) {
                    // Subnormals, then powers of two and their neighbours, from 0 to infinity.
                    0 => random >> rng.u32(<$bits>::BITS - fraction_bits..<$bits>::BITS),
                    1 => ((random % (top + 1)) << fraction_bits).saturating_sub(rng.bool().into()),
                    2 => [0, 1, top << fraction_bits, (top << fraction_bits) - 1][rng.usize(..4)],
                    3 => (<$real>::from(rng.i16(..)) / 100.0).to_bits(),
                    _ => random,
                });
                let text = real_text(value);
                expect_round_trip(sample, $name, &real_source(&text), &text);

                let (digits, power) = (rng.u128(..) >> rng.u32(..128), <$real>::MAX_10_EXP + 45);
                // An odd number with one bit too many is a tie, unless a late digit breaks it.
                let tie = (rng.u64(..) | 1 << 63) >> (62 - fraction_bits) | 1;
                let spelt = match rng.u8(..4) {
                    0 => format!("{tie}.0"),
                    1 => format!("{tie}.00000000000000000000000001"),
                    2 => format!("-0.{digits}"),
                    _ => format!("{digits}e{}", rng.i32(-power..power)),
                };
                let nearest: $real = spelt.parse().expect("it is a number");
                sample.input("spelt", "STRING[60]", format!("'{spelt}'"));
                sample.expect($name, concat!("STRING_TO_", $name, "(spelt)"), real_text(nearest));
            }));
        }
    };
}

real_test!(reals, "REAL", f32, u32);
real_test!(long_reals, "LREAL", f64, u64);

#[test]
fn durations() {
    const UNITS: [(&str, i128); 7] =
        [("ns", 1000), ("us", 1000), ("ms", 1000), ("s", 60), ("m", 60), ("h", 24), ("d", 1 << 20)];
    check_at_run_time(&samples(500, |sample, rng| {
        let grain = 1000_i128.pow(rng.u32(..4));
        let nanoseconds = SIGNED[3].random(rng) / grain * grain;
        let (mut rest, mut parts) = (nanoseconds.abs(), String::new());
        for (unit, in_next) in UNITS {
            if rest % in_next > 0 {
                parts = format!("{}{unit}{parts}", rest % in_next);
            }
            rest /= in_next;
        }
        let text = match nanoseconds {
            0 => "T#0s".to_owned(),
            ..0 => format!("T#-{parts}"),
            _ => format!("T#{parts}"),
        };
        expect_round_trip(sample, "TIME", &format!("T#{nanoseconds}ns"), &text);
        sample.expect("LINT", "TIME_TO_LINT(a)", nanoseconds / 1_000_000);
    }));
}

/// A date, and its days since 1970.
fn random_date(rng: &mut Rng) -> (String, i64) {
    let days_in = |year: i64, month: usize| {
        let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        [31, 28 + i64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1]
    };
    let before = |year: i64, month: usize| -> i64 {
        let years: i64 = (1678..year).map(|year| 337 + days_in(year, 2)).sum();
        years + (1..month).map(|month| days_in(year, month)).sum::<i64>()
    };
    let notable = [1678, 1900, 1969, 1970, 2000, 2100, 2261];
    let year = if rng.bool() { notable[rng.usize(..notable.len())] } else { rng.i64(1678..=2261) };
    let month = rng.usize(1..=12);
    let last = days_in(year, month);
    let day = [1, last, rng.i64(1..=last)][rng.usize(..3)];
    (format!("{year}-{month:02}-{day:02}"), before(year, month) + day - 1 - before(1970, 1))
}

fn random_clock(rng: &mut Rng) -> String {
    let fraction = format!(".{:09}", rng.u32(..1_000_000_000));
    let fraction = fraction[..rng.usize(..=10)].trim_end_matches('0').trim_end_matches('.');
    format!("{:02}:{:02}:{:02}{fraction}", rng.u8(..24), rng.u8(..60), rng.u8(..60))
}

#[test]
fn dates() {
    check_at_run_time(&samples(500, |sample, rng| {
        let (date, days) = random_date(rng);
        expect_round_trip(sample, "DATE", &format!("DATE#{date}"), &format!("D#{date}"));
        sample.expect("LINT", "DATE_TO_LINT(a)", days * 86400);
        sample.expect("USINT", "DAY_OF_WEEK(a)", (days + 4).rem_euclid(7));
    }));
}

#[test]
fn times_of_day() {
    check_at_run_time(&samples(500, |sample, rng| {
        let clock = random_clock(rng);
        expect_round_trip(sample, "TOD", &format!("TIME_OF_DAY#{clock}"), &format!("TOD#{clock}"));
    }));
}

#[test]
fn dates_with_times() {
    check_at_run_time(&samples(500, |sample, rng| {
        let ((date, _), clock) = (random_date(rng), random_clock(rng));
        let text = format!("DT#{date}-{clock}");
        expect_round_trip(sample, "DT", &text, &text);
        sample.expect("DATE", "DT_TO_DATE(a)", format!("D#{date}"));
        sample.expect("TOD", "DT_TO_TOD(a)", format!("TOD#{clock}"));
    }));
}
