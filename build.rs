//! Generates the parsers in `grammar/`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The generator watches only the grammars that it has seen, and would miss a new one.
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new()
        .set_in_dir("grammar")
        .set_out_dir(std::env::var("OUT_DIR")?)
        .emit_rerun_directives(true)
        .process()
}
