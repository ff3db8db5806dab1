//! The server with a real client, set up as the manual says.

use std::path::{Path, PathBuf};
use std::process::Command;

const MANUAL: &str = include_str!("../../../docs/editors.md");
const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/editor/neovim.lua");

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_finding_and_its_quick_fix_repairs_it() {
    let engines = std::env::var_os("STARHEIGHT_ENGINES").map(PathBuf::from);
    let neovim = engines.map_or("nvim".into(), |folder| folder.join("nvim/bin/nvim"));
    let ours = Path::new(env!("CARGO_BIN_EXE_starheight")).with_file_name("");
    let others = std::env::var_os("PATH").unwrap_or_default();
    let path =
        std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others))).unwrap();
    let setup = MANUAL.split("```lua").nth(1).unwrap().split("```").next().unwrap();
    for encoding in ["utf-8", "utf-16"] {
        let folder = tempfile::tempdir().unwrap();
        let line = |pattern: &str| format!("say('é😀', /^{pattern}$/.test(name));\n");
        std::fs::write(folder.path().join("init.lua"), setup).unwrap();
        std::fs::write(folder.path().join("name.js"), line(r"(\w+\s*)+")).unwrap();
        let mut command = Command::new(&neovim);
        command.args(["--headless", "-i", "NONE", "-n", "-u", "init.lua", "-l", SCRIPT, encoding]);
        command.current_dir(folder.path()).env("PATH", &path).env("XDG_STATE_HOME", folder.path());
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let expected = [
            line(r"\w[\w\s]*"),
            line("a+"),
            line("(?:b|b)+").replace('\n', " // starheight: ignore[exponential-backtracking]\n"),
        ];
        assert_eq!(
            std::fs::read_to_string(folder.path().join("name.js")).unwrap(),
            expected.concat()
        );
    }
}
