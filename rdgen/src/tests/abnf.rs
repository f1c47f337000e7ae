//! What ABNF's core rules and HTTP's lists accept.

use super::Subject;

#[track_caller]
fn derives(files: &[(&str, &str)], accepted: &[&str], rejected: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let subject = Subject::from_file(&folder.path().join(files[0].0));
    assert_eq!(subject.warnings, [""; 0]);
    accepted.iter().for_each(|text| assert!(subject.parse(text).is_ok(), "{files:?} {text:?}"));
    rejected.iter().for_each(|text| assert!(subject.parse(text).is_err(), "{files:?} {text:?}"));
}

#[test]
fn a_core_rule_is_not_captured_by_another_file() {
    for name in ["char", "Char", "CHAR"] {
        let own = format!("a = {name}\n{name} = \"x\"");
        for [first, second] in [["a", "b"], ["b", "a"]] {
            let main =
                format!("s = a b\n%include '{first}.abnf'\n%include '{second}.abnf'\n%start s");
            let files = [("s.abnf", &*main), ("a.abnf", &own), ("b.abnf", "b = CHAR")];
            derives(&files, &["x!"], &["!!"]);
        }
    }
    let with = |main| [("s.abnf", main), ("b.abnf", "b = CHAR")];
    derives(&with("s = char b\nchar = \"x\"\n%include 'b.abnf'"), &["x!"], &["!!"]);
    derives(&with("s = \"-\" b\nCHAR = \"x\"\n%include 'b.abnf'"), &["-x"], &["-!"]);
    let main = "s = a b\n%include 'a.abnf'\n%include 'b.abnf'";
    let files = [("s.abnf", main), ("a.abnf", "a = WSP\nsp = \"_\""), ("b.abnf", "b = WSP")];
    derives(&files, &["_ "], &["__", "  "]);
}

#[test]
fn core_rules_use_one_another() {
    let derives = |text, yes, no| derives(&[("a.abnf", text)], &[yes], &[no]);
    derives("a = LWSP\nCRLF =/ LF", "\n \r\n ", "\n");
    derives("a = LWSP\nhtab = \"_\"\nLF =/ \"n\"", "_\rn_", "\t");
    derives("a = HEXDIG\nDIGIT = BIT", "f", "2");
    derives("a = LWSP\nWSP =/ \"(\" a \")\"", "( ())", "(");
}

#[test]
fn lists_of_http_count_only_elements_that_are_there() {
    let texts = ["", " , ,", "x", ",x,", "x ,\tx", "x,,x , x,", "x,x,x,x"];
    let counts = [0, 0, 1, 1, 2, 3, 4];
    for (sign, range) in [("#", 0..9), ("1#", 1..9), ("2#", 2..9), ("#1", 0..2), ("2#3", 2..4)] {
        let (fit, others): (Vec<usize>, _) = (0..7).partition(|&at| range.contains(&counts[at]));
        let [accepted, mut rejected] =
            [fit, others].map(|places| Vec::from_iter(places.into_iter().map(|at| texts[at])));
        rejected.extend(["xx", "x x", "x,x ", " x,x"]);
        derives(&[("a", &format!("a = {sign}\"x\""))], &accepted, &rejected);
    }
    derives(&[("a.abnf", "a = 1#BIT\nOWS = *\"_\"")], &["0_,_1"], &["0, 1"]);
}
