//! Tokens that hooks scan. The compiled parsers and their program are in `template`.

mod notation;
mod stand_ins;

use std::path::Path;

use rdgen_tests::Batch;

use super::Subject;
use crate::emit;

#[test]
fn compiled_parsers_read_what_their_hooks_scan() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests/externals/template");
    let batch = Batch::with("externals", "2021", "", "fastrand = \"2\"");
    for name in ["resp", "indented", "braced", "edges"] {
        let subject = Subject::from_file(&folder.join(format!("{name}.ebnf")));
        assert_eq!(subject.warnings, [""; 0]);
        let (recover, prompt) = (name == "resp", name == "resp");
        let options =
            emit::Options { tokens: true, comments: true, recover, prompt, ..Default::default() };
        let code = emit::emit(&subject.analysis, "g.ebnf", &options).unwrap();
        assert_eq!(
            code.contains(".replay_before_actions()"),
            ["indented", "braced"].contains(&name)
        );
        batch.write(&format!("src/{name}.rs"), &code);
    }
    batch.write("src/main.rs", &std::fs::read_to_string(folder.join("main.rs")).unwrap());
    assert_eq!(batch.run(), "done");
}
