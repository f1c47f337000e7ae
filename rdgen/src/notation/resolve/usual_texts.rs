//! What the names of tokens usually stand for. These are only shown, as lines to adapt.

use std::collections::HashSet;

use heck::ToSnakeCase;

use crate::notation::syntax::DeclaredToken;

pub const IDENTIFIER: &str = "/[A-Za-z_][A-Za-z0-9_]*/";
pub const STRING: &str = r#"/"([^"\\\n]|\\.)*"/"#;
pub const FLOAT: &str = r"/[0-9]+\.[0-9]+/";
pub const NUMBER: &str = "/[0-9]+/";

/// Each pattern goes to one token: that whose name comes first here. A `*` stands for one of
/// the [`LITERAL_WORDS`].
const PATTERNS: [(&str, &str); 5] = [
    (IDENTIFIER, "identifier ident id name word variable var symbol"),
    (FLOAT, "float* real* double* f* floatingpoint*"),
    (NUMBER, "integer* int* i* num* number* number num constant integer digit int"),
    (STRING, "string* str* s* string str"),
    (r"/'([^'\\\n]|\\.)'/", "char* character*"),
];

const LITERAL_WORDS: [&str; 9] =
    ["literal", "lit", "constant", "const", "con", "value", "val", "number", "num"];

const MARKS: [(&str, &str); 38] = [
    ("(", "lparen lpar lp leftparen openparen oparen lround"),
    (")", "rparen rpar rp rightparen closeparen cparen rround"),
    ("{", "lbrace lcurly lc leftbrace openbrace obrace"),
    ("}", "rbrace rcurly rc rightbrace closebrace cbrace ebrace"),
    ("[", "lbracket lbrack lsquare lb leftbracket openbracket"),
    ("]", "rbracket rbrack rsquare rb rightbracket closebracket"),
    (";", "semi semicolon"),
    (":", "colon"),
    ("::", "doublecolon coloncolon typecast"),
    (",", "comma"),
    (".", "dot period"),
    ("..", "dotdot"),
    ("...", "ellipsis"),
    ("+", "plus"),
    ("-", "minus sub dash"),
    ("*", "times star mul mult multiply asterisk"),
    ("/", "divide slash div"),
    ("%", "percent modulo"),
    ("^", "caret pow power"),
    ("=", "assign assignop assignment equal equals"),
    (":=", "colonequals becomes"),
    ("==", "eq eqeq equal equals"),
    ("!=", "ne neq notequal notequals"),
    ("<", "lt less lessthan"),
    (">", "gt greater greaterthan"),
    ("<=", "le leq lte lessequal lessequals"),
    (">=", "ge geq gte greaterequal greaterequals"),
    ("&&", "andand land"),
    ("||", "oror lor"),
    ("!", "bang"),
    ("++", "inc incr increment plusplus"),
    ("--", "dec decr decrement minusminus"),
    ("<<", "shl lshift"),
    (">>", "shr rshift"),
    ("->", "arrow"),
    ("=>", "equalsgreater doublearrow"),
    ("?", "question"),
    ("\n", "newline eol nl"),
];

/// They only say that a name is a token's.
const AFFIXES: [&str; 12] =
    ["t", "tk", "tok", "token", "k", "kw", "key", "keyword", "p", "sym", "op", "y"];

/// `if`, from `'if'` or `` `if' ``.
pub fn unquoted(alias: &str) -> &str {
    let inner =
        alias.strip_prefix(['\'', '`', '"']).and_then(|it| it.strip_suffix(['\'', '`', '"']));
    inner.filter(|inner| !inner.is_empty()).unwrap_or(alias)
}

/// The words of a name, without its affixes.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::from_iter(name.to_snake_case().split('_').map(str::to_owned));
    if words.len() > 1 && AFFIXES.contains(&&*words[0]) {
        words.remove(0);
    } else if words.len() > 1 {
        words.pop_if(|last| AFFIXES.contains(&&**last));
    }
    words
}

/// A definition for each token. No two are the same, and none is among those `taken`.
pub fn guess(tokens: &[DeclaredToken], mut taken: HashSet<String>) -> Vec<String> {
    let mut texts: Vec<Option<String>> = vec![None; tokens.len()];
    let name = |token: &DeclaredToken| match token.alias.as_deref() {
        Some(alias) if unquoted(alias) != alias => String::new(),
        Some(alias) => alias.to_snake_case().replace('_', ""),
        // In PostgreSQL and MySQL, these mark keywords.
        None if token.name.ends_with("_P") || token.name.ends_with("_SYM") => String::new(),
        None => words(&token.name).concat(),
    };
    let names = Vec::from_iter(tokens.iter().map(name));
    for (pattern, usual) in PATTERNS {
        let fits = |usual: &str, name: &str| match usual.strip_suffix('*') {
            Some(stem) => name.strip_prefix(stem).is_some_and(|it| LITERAL_WORDS.contains(&it)),
            None => usual == name,
        };
        let best = usual.split(' ').find_map(|it| names.iter().position(|name| fits(it, name)));
        if let Some(best) = best.filter(|_| taken.insert(pattern.to_owned())) {
            texts[best] = Some(pattern.to_owned());
        }
    }
    let literal = |token: &DeclaredToken, taken: &mut HashSet<String>| {
        let words = words(&token.name);
        let alias = token.alias.as_deref().map(unquoted).filter(|it| !it.contains(' '));
        let marks = MARKS.iter().filter(|(_, all)| all.split(' ').any(|it| it == words.concat()));
        let plain = [words.join("_"), token.name.to_lowercase(), token.name.clone()];
        let all = alias.into_iter().chain(marks.map(|it| it.0)).chain(plain.iter().map(|it| &**it));
        let mut all = all.filter(|text| !text.is_empty()).map(|text| format!("{text:?}"));
        all.find(|text| taken.insert(text.clone())).unwrap_or(format!("\"<{}>\"", token.name))
    };
    let all = tokens.iter().zip(texts);
    all.map(|(token, text)| text.unwrap_or_else(|| literal(token, &mut taken))).collect()
}
