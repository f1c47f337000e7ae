//! Any text gives a diagnostic or valid Rust.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An include would read whatever file the fuzzer happens to name.
    if text.contains("%include") {
        return;
    }
    let generator =
        rdgen::Generator::new().visitor(true).serde(true).comments(true).tokens(true).nodes(true);
    let generator = generator.fold(true).compare(true).document(true);
    match generator.generate_str("g.ebnf", text) {
        Ok(generated) => drop(syn::parse_file(generated.code()).expect("valid Rust")),
        Err(error) => assert!(!error.to_string().contains("a bug in rdgen"), "{error}"),
    }
});
