//! Compiles this crate a second time, to the one object file that `plcc build` links into
//! executables. `plcc` carries it, so an installed `plcc` needs only `cc`.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-check-cfg=cfg(plcc_executable)");
    let variable = |name: &str| env::var_os(name).expect("Cargo sets this for build scripts");
    // Link-time optimisation folds what the core uses of `std` into the same object. It only
    // runs if the archive is asked for too.
    let status = Command::new(variable("RUSTC"))
        .args(["src/lib.rs", "--edition=2024", "--crate-name=plcc_runtime"])
        .args(["--crate-type=staticlib", "--emit=obj,link", "--cfg=plcc_executable"])
        .args([
            "-Clto=fat",
            "-Ccodegen-units=1",
            "-Copt-level=2",
            "-Cpanic=abort",
            "-Cstrip=debuginfo",
        ])
        .arg("--target")
        .arg(variable("TARGET"))
        .arg("--out-dir")
        .arg(variable("OUT_DIR"))
        .status()
        .expect("rustc can be started");
    assert!(status.success(), "the runtime core does not compile on its own");
}
