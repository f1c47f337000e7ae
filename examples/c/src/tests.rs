use rdgen_runtime::Arena;

/// The names that `body` declares as objects, in a function after `typedef int T;`.
fn objects(body: &str) -> Result<String, String> {
    let (arena, source) = (Arena::new(), format!("typedef int T; void f(void) {{ {body} }}"));
    let unit = super::parse(&arena, &source).map_err(|error| error.message().to_owned())?;
    let all = super::declarations(unit).into_iter().filter(|it| it.0 == super::Sort::Object);
    Ok(Vec::from_iter(all.map(|(_, name)| name.text())).join(" "))
}

#[test]
fn a_name_is_a_type_where_its_declaration_is_in_scope() {
    let cases = [
        ("T * a;", "a"),
        ("int T; T * a;", "T"),
        ("{ int T; } T * a;", "T a"),
        ("T T = sizeof(T) * 2; T * a;", "T"),
        ("unsigned T; T * a;", "T"),
        ("const T; T * a;", "a"),
        ("for (int T;;) if (T) T * a; T * b;", "T b"),
        ("if (sizeof(enum { T })) T * a; else T * b; T * c;", "c"),
        ("if (1) (void) sizeof(enum { T }); else { T * a; }", "a"),
        ("struct { int T; } s; T * a;", "s a"),
        ("int g(int T); T * a;", "g a"),
        ("int (*T)(T a) = 0; T * b;", "T"),
        ("int g(int (T), T a); T: goto T;", "g"),
        ("typedef T U, V[sizeof(enum { W })]; U * a; V * b; W * c;", "a b"),
    ];
    for (body, expected) in cases {
        assert_eq!(objects(body).as_deref(), Ok(expected), "{body}");
    }
}

#[test]
fn a_function_sees_only_its_own_parameters() {
    let source = "typedef int T, U; int (*f(int T, int (*g)(int U)))(int U) { T * a; U * b; }";
    let arena = Arena::new();
    let names = super::declarations(super::parse(&arena, source).unwrap());
    assert_eq!(Vec::from_iter(names.iter().map(|it| it.1.text())), ["T", "U", "f", "b"]);
}

#[test]
fn errors_name_their_cause() {
    assert_eq!(
        objects("int a = T + 1;").unwrap_err(),
        "\"T\" is not allowed here: `is_type` holds"
    );
    let error = super::parse(&Arena::new(), "typedef int f(void) {}").unwrap_err();
    assert_eq!(error.to_string(), "1:19: a typedef cannot have a body");
}
