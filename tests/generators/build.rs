//! Has LALRPOP generate the parsers of our grammars.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for folder in ["grammars", "../../grammars"] {
        let mut lalrpop = lalrpop::Configuration::new();
        lalrpop
            .emit_rerun_directives(true)
            .set_out_dir(std::env::var("OUT_DIR")?)
            .process_dir(folder)?;
    }
    Ok(())
}
