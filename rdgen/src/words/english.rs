//! The names in a grammar as English words: `joinClause` is "a join clause".

const ABBREVIATIONS: &str = "addop:adding operator,arg:argument,args:arguments,assign:assignment,\
    attr:attribute,attrs:attributes,attrib:attribute,bin:binary,binop:binary operator,bool:boolean,\
    char:character,chars:characters,cmd:command,col:column,cond:condition,const:constant,\
    db:database,dcl:declaration,decl:declaration,decls:declarations,def:definition,defn:definition,\
    defs:definitions,delim:delimiter,delims:delimiters,dig:digit,el:element,elem:element,\
    elt:element,exp:expression,expr:expression,exprs:expressions,fconst:float constant,fn:function,\
    fun:function,func:function,hexdig:hex digit,iconst:integer constant,id:identifier,\
    ident:identifier,idents:identifiers,init:initializer,instr:instruction,int:integer,kw:keyword,\
    lit:literal,mulop:multiplying operator,nl:newline,num:number,obj:object,op:operator,\
    opts:options,param:parameter,params:parameters,pat:pattern,pct:percent,proc:procedure,\
    prog:program,prop:property,qual:qualified,ref:reference,regex:regular expression,\
    regexp:regular expression,relop:relational operator,ret:return,sconst:string constant,\
    sep:separator,seq:sequence,spec:specification,stat:statement,stats:statements,stm:statement,\
    stmt:statement,stmts:statements,str:string,sym:symbol,unop:unary operator,val:value,\
    var:variable,vars:variables,ws:white space,eol:end of line,eos:end of statement,\
    dec:decimal,oct:octal,mul:multiplying,rel:relational,ml:multiline,iriref:IRI reference,\
    indent:indented block,dedent:end of block,\
    ipv4:IPv4,ipv6:IPv6,utf8:UTF-8,base64:base64";
const ACRONYMS: &str =
    "ascii css cte ddl dml html http ip iri json jsx rdf sql toml uri url uuid xml yaml";
/// Some grammars run their words together: `explist`, `selectstmt`.
const ENDINGS: &str = "list name stmt statement stat expression expr exp decl def clause spec sep \
    constructor literal constant args body call type element value string address char \
    operator digit";
const WHOLE_WORDS: &str = "prototype archetype regexp callback nobody recall blacklist whitelist";
/// They say how a rule is used, and not what it is.
const PREFIXES: &str = "any opt optional tk tok token unann";
const SUFFIXES: &str = "opt rule tok token";
const NO_NOUNS: &str = "all and any as at by in not of on opt or other to";
const UNCOUNTED: &str = "code content data information space text whitespace";

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// Without an article. A name such as `E'` says nothing, and has no words.
pub fn words(name: &str) -> String {
    let mut parts = split(name);
    while parts.len() > 1 && (has(PREFIXES, &parts[0]) || parts[0].chars().count() == 1) {
        parts.remove(0);
    }
    while let Some(last) = parts.pop() {
        let stem = last.trim_end_matches(char::is_numeric);
        let stem = if expansion(&last).is_some() { &last } else { stem };
        if stem.chars().count() > usize::from(stem.is_ascii())
            && (parts.is_empty() || !has(SUFFIXES, stem))
        {
            parts.push(stem.to_owned());
            break;
        }
    }
    let mut words = Vec::from_iter(parts.iter().flat_map(|part| spell(part)));
    words.dedup();
    words.pop_if(|only| parts.len() == 1 && has(NO_NOUNS, only));
    let words = words.join(" ");
    // An adjective needs a noun.
    let adjective = words.strip_prefix("number ").unwrap_or(&words);
    match adjective {
        "integer" | "float" => adjective.to_owned(),
        "binary" | "decimal" | "hex" | "octal" | "real" => format!("{adjective} number"),
        _ if words.ends_with("ed")
            && !words.ends_with("eed")
            && !words.contains(' ')
            && words.len() > 5 =>
        {
            words + " text"
        }
        _ => words,
    }
}

/// In small letters. A capital begins a word, unless it is one of a run: `RDFLiteral`, `IPv4`.
fn split(name: &str) -> Vec<String> {
    let mut parts = Vec::new();
    for run in name.split(|it: char| !it.is_alphanumeric()).filter(|run| !run.is_empty()) {
        let (letters, mut start) = (Vec::from_iter(run.chars()), 0);
        for at in 1..=letters.len() {
            let ends_run =
                at > start + 1 && letters.get(at + 1).is_some_and(|it| it.is_lowercase());
            let begins =
                |it: &char| it.is_uppercase() && (ends_run || !letters[at - 1].is_uppercase());
            if letters.get(at).is_none_or(begins) {
                parts.push(String::from_iter(&letters[start..at]).to_lowercase());
                start = at;
            }
        }
    }
    parts
}

fn expansion(word: &str) -> Option<&'static str> {
    ABBREVIATIONS.split(',').find_map(|pair| pair.strip_prefix(word)?.strip_prefix(':'))
}

fn spell(word: &str) -> Vec<String> {
    if let Some(long) = expansion(word) {
        return long.split(' ').map(str::to_owned).collect();
    }
    let parts = ENDINGS.split(' ').filter_map(|ending| Some((word.strip_suffix(ending)?, ending)));
    let is_word = |stem: &str| stem.len() > 3 || (stem.len() > 2 && stem != "sub" && stem != "pre");
    match parts.into_iter().find(|&(stem, _)| is_word(stem) || has("if do ws", stem)) {
        Some((stem, ending)) if !has(WHOLE_WORDS, word) => [spell(stem), spell(ending)].concat(),
        _ if has(ACRONYMS, word) => vec![word.to_uppercase()],
        _ => vec![word.to_owned()],
    }
}

pub fn last_word(words: &str) -> &str {
    words.rsplit(' ').next().unwrap_or(words)
}

pub fn is_plural(words: &str) -> bool {
    // The noun of `list of values` is its first word.
    let noun = last_word(words.split(" of ").next().unwrap_or(words));
    noun.len() > 3
        && noun.ends_with('s')
        && !["ss", "us", "is", "alias", "exists"].iter().any(|ending| noun.ends_with(ending))
}

pub fn with_article(words: &str) -> String {
    if is_plural(words) || has(UNCOUNTED, last_word(words)) || words.starts_with("end of ") {
        return words.to_owned();
    }
    let first = words.split(' ').next().unwrap_or(words);
    let begins = |list: &str| list.split(' ').any(|own| first.starts_with(own));
    let is_spelt_out =
        first.starts_with(char::is_uppercase) || !first.contains(['a', 'e', 'i', 'o', 'u', 'y']);
    let has_vowel = match first.chars().next().map(|it| it.to_ascii_lowercase()) {
        Some(letter) if is_spelt_out => "aefhilmnorsx".contains(letter),
        _ if begins("hour honest unin unim unid xor xpath") => true,
        _ if begins("uni unary use usa uti eu once") || first == "one" => false,
        letter => letter.is_some_and(|it| "aeiou".contains(it)),
    };
    format!("{} {words}", if has_vowel { "an" } else { "a" })
}

pub fn without_article(words: &str) -> &str {
    let (first, rest) = words.split_once(' ').unwrap_or_default();
    if has("a an the", &first.to_lowercase()) { rest } else { words }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_words() {
        let cases = "IDENT:an identifier,NAME:a name,STRING_LITERAL:a string literal,\
            join_clause:a join clause,joinClause:a join clause,if stat:an if statement,\
            expr2:an expression,a_expr:an expression,type_:a type,typeType:a type,\
            explist:an expression list,selectstmt:a select statement,funcname:a function name,\
            formalParameters:formal parameters,alias:an alias,class:a class,status:a status,\
            unary_op:a unary operator,unsigned-int:an unsigned integer,user:a user,hour:an hour,\
            sql_stmt:an SQL statement,URI-reference:a URI reference,RDFLiteral:an RDF literal,\
            IPv4address:an IPv4 address,TEXT:text,EOL:end of line,T_NUMBER:a number,\
            NUM_REAL:a real number,QUOTED:quoted text,\
            relationaloperator:a relational operator,value_token2:a value,prototype:a prototype,list_of_values:a list of values,式:a 式";
        for (name, expected) in cases.split(',').filter_map(|case| case.split_once(':')) {
            assert_eq!(with_article(&words(name)), expected);
        }
        assert_eq!(["E'", "A1", "_", "t_1", "any"].map(words), [""; 5]);
    }
}
