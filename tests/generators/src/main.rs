//! Runs LALRPOP on one file, and fails if it refuses that. As a process, its reports can be captured.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args().nth(1).ok_or("give a .lalrpop file")?;
    lalrpop::Configuration::new().set_out_dir(".").process_file(file)
}
