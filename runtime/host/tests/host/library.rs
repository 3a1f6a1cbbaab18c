use std::fs;

use plcc_host::library::load;

use crate::fixture::{INFO, PROGRAM, build_library, c_source};

#[test]
fn a_library_describes_its_program() {
    assert_eq!(PROGRAM.info(), &*INFO);
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = build_library(folder.path(), &c_source());
    let bytes = fs::read(&path).unwrap();
    for length in (64..bytes.len()).step_by(97) {
        fs::write(&path, &bytes[..length]).unwrap();
        assert!(load(&path).err().unwrap().contains("cut off"), "{length} bytes");
    }
}

#[test]
fn other_files_are_refused_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let refusal = |source: &str| load(&build_library(folder, source)).err().unwrap();
    assert!(refusal("int other;").contains("not one that `plcc build` made"));
    assert!(load(&folder.join("plant.c")).err().unwrap().contains("not a shared library"));
    assert!(load(&folder.join("absent.so")).err().unwrap().contains("No such file"));
    assert_eq!(load(folder).err().unwrap(), "it is not a file");

    let unresolved = refusal(&(c_source() + "void driver(void); void f(void) { driver(); }"));
    assert!(unresolved.contains("driver") && !unresolved.contains("plant.so"), "{unresolved}");
}

#[test]
fn a_bare_name_is_not_looked_for_among_the_system_libraries() {
    assert!(load("libc.so.6".as_ref()).err().unwrap().contains("No such file"));
}
