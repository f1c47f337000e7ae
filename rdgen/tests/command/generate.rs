use std::fs;

use crate::{AMBIGUOUS, CALC, Folder, MISTYPED};

#[test]
fn the_command_and_the_library_write_the_same() {
    let folder = Folder::new(CALC);
    let generator = rdgen::Generator::new;
    let cases = [
        ("", generator()),
        ("--visitor", generator().visitor(true)),
        ("--fold", generator().fold(true)),
        ("--compare", generator().compare(true)),
        ("--document", generator().document(true)),
        ("--recover", generator().recover(true)),
        ("--serde", generator().serde(true)),
        ("--comments", generator().comments(true)),
        ("--tokens", generator().tokens(true)),
        ("--nodes", generator().nodes(true)),
        ("--external-lexer", generator().external_lexer(true)),
        ("--notation ebnf", generator().notation(rdgen::Notation::Ebnf)),
    ];
    for (flags, generator) in cases {
        let generated = generator.generate(folder.path("g.ebnf")).unwrap();
        assert!(generated.code().contains("pub fn parse_e"));
        assert_eq!(folder.run(&format!("g.ebnf {flags}")).succeeds(), generated.code());
        assert_eq!(folder.run(&format!("g.ebnf {flags} -o p.rs")).succeeds(), "");
        assert_eq!(folder.read("p.rs"), generated.code());
    }
    assert!(folder.feed("-", CALC).succeeds().contains("pub fn parse_e"));
}

#[test]
fn a_lex_file_of_any_name_makes_the_grammar_a_yacc_file() {
    let folder = Folder::new("%%\ns : /* empty */ | s A ;");
    folder.write("scan", "%%\na+ return A;");
    let generator = rdgen::Generator::new().lexer(folder.path("scan"));
    let generated = generator.generate(folder.path("g.ebnf")).unwrap();
    assert_eq!(folder.run("g.ebnf --lexer scan").succeeds(), generated.code());
    assert!(folder.run("parse g.ebnf --lexer scan --text aaa").succeeds().contains("aaa"));
}

#[test]
fn recovery_adds_entries_and_changes_no_function() {
    let grammar = r#"file = < s > ;  s = a "x" | b "y" | "{" file "}" ;
        a = "(" a ")" | "0" ;  b = "(" b ")" | "0" ;"#;
    let code = |directive: &str, flag: &str| {
        Folder::new(&format!("{directive}\n{grammar}"))
            .run(&format!("g.ebnf --document {flag}"))
            .succeeds()
    };
    let plain = code("", "");
    let functions = &plain[plain.find("pub fn parse_file").unwrap()..];
    let functions = &functions[..functions.find("\nconst ").unwrap()];
    assert!(functions.contains("fn at_") && !plain.contains("recover"));
    for recovering in [code("", "--recover"), code("%recover s", "")] {
        assert_eq!(recovering.matches("pub fn parse_recovering").count(), 2);
        assert!(recovering.contains(&functions[..functions.rfind("\n}\n").unwrap()]));
    }
}

#[test]
fn verify_writes_nothing() {
    let folder = Folder::new(CALC);
    folder.run("g.ebnf -o p.rs --verify").ends(1, "p.rs is missing");
    assert!(!folder.path("p.rs").exists());
    folder.run("g.ebnf -o p.rs").succeeds();
    folder.run("g.ebnf -o p.rs --verify").succeeds();
    let checked_out = folder.read("p.rs").replace('\n', "\r\n");
    folder.write("p.rs", &checked_out);
    folder.run("g.ebnf -o p.rs --verify").succeeds();
    folder.write("g.ebnf", CALC.replace("\"-\"", "\"+\""));
    folder.run("g.ebnf -o p.rs --verify").ends(1, "p.rs is stale");
    assert_eq!(folder.read("p.rs"), checked_out);
}

#[test]
fn a_failed_run_leaves_the_output() {
    for (grammar, flags) in [(MISTYPED, ""), (AMBIGUOUS, "--deny-warnings")] {
        let folder = Folder::new(grammar);
        folder.write("p.rs", "old");
        folder.run(&format!("g.ebnf -o p.rs {flags}")).ends(1, "--> g.ebnf:1:");
        assert_eq!(folder.read("p.rs"), "old");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
    }
}

#[test]
fn an_unchanged_file_is_not_touched() {
    let folder = Folder::new(CALC);
    folder.run("g.ebnf -o p.rs").succeeds();
    let long_ago = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30);
    let file = fs::File::options().write(true).open(folder.path("p.rs"));
    file.unwrap().set_modified(long_ago).unwrap();
    folder.run("g.ebnf -o p.rs").succeeds();
    assert_eq!(folder.path("p.rs").metadata().unwrap().modified().unwrap(), long_ago);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    use crate::{CALC, Folder, Ran};

    #[test]
    fn no_name_overwrites_a_grammar() {
        let folder = Folder::new(CALC);
        folder.write("main.ebnf", "%include \"g.ebnf\"\n");
        symlink("g.ebnf", folder.path("soft")).unwrap();
        fs::hard_link(folder.path("g.ebnf"), folder.path("hard")).unwrap();
        for target in ["main.ebnf", "g.ebnf", "./g.ebnf", "soft", "hard"] {
            folder.run(&format!("main.ebnf -o {target}")).ends(2, "overwrite the grammar");
        }
        let stdin = File::open(folder.path("g.ebnf")).unwrap();
        Ran::of(folder.command("- -o g.ebnf").stdin(stdin)).ends(2, "overwrite the grammar");
        assert_eq!(folder.read("g.ebnf"), CALC);
    }

    #[test]
    fn keeps_links_and_permissions() {
        let folder = Folder::new(CALC);
        folder.write("src/old.rs", "old");
        fs::set_permissions(folder.path("src/old.rs"), Permissions::from_mode(0o440)).unwrap();
        for (link, target) in [("src/a.rs", "old.rs"), ("src/b.rs", "new.rs")] {
            symlink(target, folder.path(link)).unwrap();
            folder.run(&format!("g.ebnf -o {link}")).succeeds();
            assert!(folder.path(link).is_symlink());
            assert!(folder.read(&format!("src/{target}")).contains("parse_e"));
        }
        let mode = folder.path("src/old.rs").metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o440);
    }

    #[test]
    fn writes_to_descriptors() {
        let folder = Folder::new(CALC);
        let code = folder.run("g.ebnf").succeeds();
        for target in ["-", "/dev/stdout", "/dev/fd/1"] {
            let arguments = format!("g.ebnf -o {target}");
            assert_eq!(folder.run(&arguments).succeeds(), code);
            folder.write("log", "before\n");
            let log = File::options().append(true).open(folder.path("log")).unwrap();
            Ran::of(folder.command(&arguments).stdout(log)).succeeds();
            assert_eq!(folder.read("log"), format!("before\n{code}"));
        }
    }
}
