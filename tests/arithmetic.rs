//! Operators, shifts, selection and numeric conversions at every width, against Rust's arithmetic.
//! Each is worked out by the running program and by constant folding, which must agree.

mod common;
#[path = "common/generated.rs"]
mod generated;

use std::cmp::Ordering;

use fastrand::Rng;

use generated::{
    BIT_STRINGS, SIGNED, Sample, UNSIGNED, Whole, boolean, check_at_run_time, check_folded,
    real_source, real_text, wholes,
};

const SAMPLES: usize = 400;
/// Fewer, since each of these is compiled.
const FOLDED_SAMPLES: usize = 16;
const DINT: Whole = SIGNED[2];

/// `fill` is given the sample's number, so that the first few can be chosen by hand.
fn check(fill: impl Fn(&mut Sample, &mut Rng, usize)) {
    let mut rng = Rng::with_seed(61131);
    let mut samples: Vec<Sample> = (0..SAMPLES).map(|_| Sample::default()).collect();
    samples.iter_mut().enumerate().for_each(|(number, sample)| fill(sample, &mut rng, number));
    check_at_run_time(&samples);
    check_folded(&samples[..FOLDED_SAMPLES]);
}

/// The first nine are all the pairs of the two limits and of all bits set.
fn operands(ty: Whole, rng: &mut Rng, number: usize) -> (i128, i128) {
    let edges = [ty.min(), ty.max(), ty.wrap(-1)];
    match edges.get(number / 3) {
        Some(first) => (*first, edges[number % 3]),
        None => (ty.random(rng), ty.random(rng)),
    }
}

fn expect_comparisons(sample: &mut Sample, order: Option<Ordering>) {
    let is = |test: fn(Ordering) -> bool| order.is_some_and(test);
    for (symbol, function, holds) in [
        ("=", "EQ", is(Ordering::is_eq)),
        ("<>", "NE", !is(Ordering::is_eq)),
        ("<", "LT", is(Ordering::is_lt)),
        ("<=", "LE", is(Ordering::is_le)),
        (">", "GT", is(Ordering::is_gt)),
        (">=", "GE", is(Ordering::is_ge)),
    ] {
        sample.expect("BOOL", &format!("a {symbol} b"), boolean(holds));
        sample.expect("BOOL", &format!("{function}(a, b)"), boolean(holds));
    }
}

#[test]
fn integer_operators() {
    for ty in SIGNED.into_iter().chain(UNSIGNED) {
        let computed = if ty.bits < 32 { DINT } else { ty };
        check(|sample, rng, number| {
            let (a, b) = operands(ty, rng, number);
            let d = if b == 0 { 7 } else { b };
            for (name, value) in [("a", a), ("b", b), ("d", d)] {
                sample.input(name, ty.name, value);
            }
            let (sum, product) = (computed.wrap(a + b), computed.wrap(a.wrapping_mul(b)));
            for (expression, exact) in [
                ("a + b", sum),
                ("a - b", a - b),
                ("a * b", product),
                ("a / d", a / d),
                ("a MOD d", a % d),
                ("a / 8", a / 8),
                ("a MOD 8", a % 8),
                ("a / 7", a / 7),
                ("a MOD 10", a % 10),
                ("-a", -a),
                ("ABS(a)", a.abs()),
                ("(a + b) / 2", sum / 2),
                ("(a - b) / d", computed.wrap(a - b) / d),
                ("a * b MOD d", product % d),
                ("ADD(a, b) / 2", ty.wrap(a + b) / 2),
                ("MAX(a + b, d)", ty.wrap(a + b).max(d)),
            ] {
                sample.expect(ty.name, expression, ty.wrap(exact));
            }
            sample.expect("BOOL", "a + b > a", boolean(sum > a));
            sample.expect("LREAL", "a - b", real_text(computed.wrap(a - b) as f64));
            if ty.bits < 64 {
                sample.expect("LINT", "a * b", product);
                sample.expect("LINT", "a - b", computed.wrap(a - b));
            }
        });
    }
}

#[test]
fn comparison_and_selection() {
    for ty in wholes() {
        check(|sample, rng, number| {
            let ((a, b), c, k) = (operands(ty, rng, number), ty.random(rng), rng.usize(..3));
            for (name, value) in [("a", a), ("b", b), ("c", c)] {
                sample.input(name, ty.name, value);
            }
            sample.input("k", "USINT", k);
            expect_comparisons(sample, Some(a.cmp(&b)));
            sample.expect("BOOL", "LE(a, b, c)", boolean(a <= b && b <= c));
            sample.expect(ty.name, "MAX(a, b, c)", a.max(b).max(c));
            sample.expect(ty.name, "MIN(a, b, c)", a.min(b).min(c));
            sample.expect(ty.name, "LIMIT(a, b, c)", b.max(a).min(c));
            sample.expect(ty.name, "SEL(k = 1, a, b)", if k == 1 { b } else { a });
            sample.expect(ty.name, "MUX(k, a, b, c)", [a, b, c][k]);
        });
    }
}

#[test]
fn logic_shifts_and_rotations() {
    for (ty, count) in BIT_STRINGS.into_iter().zip(SIGNED.into_iter().rev()) {
        check(|sample, rng, number| {
            let ((a, b), width) = (operands(ty, rng, number), i128::from(ty.bits));
            let n = if rng.bool() { rng.i128(-1..=width + 1) } else { count.random(rng) };
            sample.input("a", ty.name, a);
            sample.input("b", ty.name, b);
            sample.input("n", count.name, n);
            let within = (0..width).contains(&n);
            let rotated = |n: i128| a << n.rem_euclid(width) | a >> (width - n.rem_euclid(width));
            for (expression, exact) in [
                ("a AND b", a & b),
                ("a OR b", a | b),
                ("a XOR b", a ^ b),
                ("NOT a", !a),
                ("SHL(a, n)", if within { a << n } else { 0 }),
                ("SHR(a, n)", if within { a >> n } else { 0 }),
                ("SHR(NOT a, 1)", ty.wrap(!a) >> 1),
                ("ROL(a, n)", rotated(n)),
                ("ROR(a, n)", rotated(-n)),
            ] {
                // The widest target shows any bits that are left above the operand's own.
                sample.expect("LWORD", expression, ty.wrap(exact));
            }
        });
    }
}

#[test]
fn conversions_of_integers_and_bit_strings() {
    for from in wholes() {
        check(|sample, rng, number| {
            let (_, a) = operands(from, rng, number);
            sample.input("a", from.name, a);
            let call = |to: &str| format!("{}_TO_{to}(a)", from.name);
            for to in wholes().filter(|to| to.name != from.name) {
                sample.expect(to.name, &call(to.name), to.wrap(a));
            }
            sample.expect("LINT", "TO_SINT(a)", a as i8);
            sample.expect("LINT", "TO_UINT(a)", a as u16);
            sample.expect("BOOL", &call("BOOL"), boolean(a != 0));
            sample.expect("REAL", &call("REAL"), real_text(a as f32));
            sample.expect("LREAL", &call("LREAL"), real_text(a as f64));
        });
    }
}

fn random_real(rng: &mut Rng) -> f64 {
    const SPECIAL: [f64; 6] = [0.0, f64::NAN, f64::INFINITY, f64::MAX, 5e-324, 1e-45];
    let size = match rng.u8(..5) {
        0 => SPECIAL[rng.usize(..SPECIAL.len())],
        // Ties, and the limits of the integer types.
        1 => f64::from(rng.u8(..)) / 2.0,
        2 => {
            2_f64.powi([7, 8, 15, 16, 31, 32, 63, 64][rng.usize(..8)])
                - f64::from(rng.u8(..4)) / 2.0
        }
        _ => rng.f64() * 10_f64.powi(rng.i32(-3..21)),
    };
    if rng.bool() { size } else { -size }
}

macro_rules! real_tests {
    ($module:ident, $name:literal, $real:ty) => {
        mod $module {
            use super::*;

            fn input(sample: &mut Sample, name: &'static str, rng: &mut Rng) -> $real {
                let value = random_real(rng) as $real;
                sample.input(name, $name, real_source(&real_text(value)));
                value
            }

            #[test]
            fn operators() {
                check(|sample, rng, _| {
                    let [a, b, c] = ["a", "b", "c"].map(|name| input(sample, name, rng));
                    // A NaN is kept only if it comes first.
                    let max = |a: $real, b: $real| if b > a { b } else { a };
                    let min = |a: $real, b: $real| if b < a { b } else { a };
                    for (expression, value) in [
                        ("a + b + c", a + b + c),
                        ("a - b", a - b),
                        ("a * b + c", a * b + c),
                        ("a / b", a / b),
                        ("a / 10", a / 10.0),
                        ("a * 0.1", a * 0.1),
                        ("a + 0.0", a + 0.0),
                        ("-a", -a),
                        ("ABS(a)", a.abs()),
                        ("SQRT(a)", a.sqrt()),
                        ("MAX(a, b)", max(a, b)),
                        ("MIN(a, b)", min(a, b)),
                        ("LIMIT(a, b, c)", min(max(b, a), c)),
                    ] {
                        sample.expect($name, expression, real_text(value));
                    }
                    expect_comparisons(sample, a.partial_cmp(&b));
                });
            }

            #[test]
            fn conversions() {
                check(|sample, rng, _| {
                    let a = input(sample, "a", rng);
                    for to in wholes() {
                        let fitted = |real: $real| (real as i128).clamp(to.min(), to.max());
                        let call = format!("{}_TO_{}(a)", $name, to.name);
                        sample.expect(to.name, &call, fitted(a.round_ties_even()));
                        if to.name.ends_with("INT") {
                            sample.expect(to.name, "TRUNC(a)", fitted(a));
                        }
                    }
                    sample.expect("BOOL", "TO_BOOL(a)", boolean(a != 0.0));
                    sample.expect("REAL", "TO_REAL(a)", real_text(a as f32));
                    sample.expect("LREAL", "TO_LREAL(a)", real_text(a as f64));
                });
            }
        }
    };
}

real_tests!(real, "REAL", f32);
real_tests!(lreal, "LREAL", f64);
