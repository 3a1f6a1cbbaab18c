fn main() {
    let mut lalrpop = lalrpop::Configuration::new();
    lalrpop.use_cargo_dir_conventions().emit_rerun_directives(true);
    lalrpop.process().expect("the grammar is LR(1)");
}
