//! An automaton → the statements of its helper.

use proc_macro2::{Punct, Spacing, TokenStream};
use quote::quote;
use syn::ExprIf;

use super::sets::LISTED;
use crate::emit::Emitter;
use crate::emit::names::{ident, skip_function};
use crate::emit::parser::arm_body;
use crate::grammar::TokenSet;
use crate::predict::automaton::{Automaton, Node, Skip};
use crate::predict::structure::{self, Statement, contains};
use crate::tree::words::{snake, unnumbered};

pub struct Body<'b, 'e> {
    emitter: &'b mut Emitter<'e>,
    automaton: &'b Automaton,
    ending: Ending<'b>,
    /// The loops and blocks around this place, the innermost last.
    scopes: Vec<Scope>,
}

/// What the code does where its automaton ends.
#[derive(Clone, Copy)]
pub enum Ending<'f> {
    /// It gives the answer, or that of this call of the recogniser.
    Ask(&'f TokenStream),
    /// It gives the answer, or leaves the block before that call.
    Leave,
    /// It is part of a helper, and gives the answer if it has one.
    Tell,
    /// It only skips a rule.
    Stop,
}

struct Scope {
    /// None for a block.
    head: Option<usize>,
    exit: Option<usize>,
    label: String,
    is_label_used: bool,
}

/// An edge of a node, and its code.
#[derive(Clone, Copy)]
struct Arm<'a> {
    tokens: &'a TokenSet,
    code: &'a [Statement],
}

/// A test in a chain: the arm that goes on, and the other tokens.
type Link<'a> = (Arm<'a>, &'a TokenSet);

/// The arms of a choice, and the one that takes all other tokens.
struct Choice<'a> {
    arms: Vec<Arm<'a>>,
    default: Arm<'a>,
}

impl<'a> Choice<'a> {
    fn new(node: &'a Node, code: &'a [Vec<Statement>]) -> Self {
        let arms = node.edges.iter().zip(code).map(|((tokens, _), code)| Arm { tokens, code });
        let mut arms = Vec::from_iter(arms);
        let default = arms.remove(node.default);
        // Short lists come first, so that a later set may include them.
        arms.sort_by_key(|arm| arm.tokens.len() > LISTED);
        Self { arms, default }
    }

    /// The tokens of the arms after the one with this index.
    fn later(&self, index: usize) -> TokenSet {
        self.arms[index + 1..].iter().chain([&self.default]).map(|arm| arm.tokens).sum()
    }
}

impl<'b, 'e> Body<'b, 'e> {
    pub fn of(
        emitter: &'b mut Emitter<'e>,
        automaton: &'b Automaton,
        ending: Ending<'b>,
    ) -> TokenStream {
        let asks = emitter.analysis.predictions().split.is_asked_by(automaton);
        let (code, is_tail) = (structure::of(automaton), !matches!(ending, Ending::Leave));
        let code =
            Self { emitter, automaton, ending, scopes: Vec::new() }.statements(&code, is_tail);
        let moves = (asks || automaton.targets().skip(1).any(|it| it.node().is_some()))
            .then(|| quote!(mut));
        let start = (!automaton.nodes.is_empty() && !matches!(ending, Ending::Stop))
            .then(|| quote!(let #moves ahead = p.look();));
        quote!(#start #code)
    }

    /// With `is_tail`, the value of the last statement is the answer.
    fn statements(&mut self, code: &[Statement], is_tail: bool) -> TokenStream {
        let one = |(index, statement): (usize, &Statement)| {
            self.statement(statement, is_tail && index + 1 == code.len())
        };
        code.iter().enumerate().map(one).collect()
    }

    fn statement(&mut self, statement: &Statement, is_tail: bool) -> TokenStream {
        let token = |token| self.emitter.names.token(token);
        match statement {
            Statement::Skip(Skip::Token) => quote!(ahead.bump();),
            Statement::Skip(Skip::Brackets) => quote!(ahead.skip_brackets();),
            Statement::Skip(Skip::Balanced((opener, closer))) => {
                let (opener, closer) = (token(*opener), token(*closer));
                quote!(ahead.skip_balanced(#opener, #closer);)
            }
            Statement::Skip(Skip::Past(closer)) => {
                let closer = token(*closer);
                quote!(ahead.skip_past(#closer);)
            }
            Statement::Skip(Skip::Rule(rule)) => {
                let function = skip_function(&self.emitter.analysis.tree, *rule);
                quote!(ahead.run(#function);)
            }
            Statement::Answer(_) if matches!(self.ending, Ending::Stop) => {
                if is_tail {
                    quote!()
                } else {
                    quote!(return;)
                }
            }
            Statement::Answer(answer) => self.answer(&quote!(#answer), is_tail),
            Statement::Open => match self.ending {
                Ending::Ask(fits) => give(fits, is_tail),
                Ending::Tell => give(&quote!(None), is_tail),
                Ending::Leave | Ending::Stop => quote!(break 'undecided;),
            },
            Statement::Continue(node) => {
                let label = self.label(|scope| scope.head == Some(*node));
                quote!(continue #label;)
            }
            Statement::Break(node) => {
                let label = self.label(|scope| scope.exit == Some(*node));
                quote!(break #label;)
            }
            Statement::Choose { node, arms } => {
                let is_head = self.scopes.iter().any(|scope| scope.head == Some(*node));
                self.choose(&Choice::new(&self.automaton.nodes[*node], arms), is_head, is_tail)
            }
            Statement::Block { exit, body } => {
                let (label, body) = self.scoped(None, Some(*exit), body);
                quote!(#label { #body })
            }
            Statement::Loop { head, exit, body } => {
                self.skip_while(*head, *exit, body, is_tail).unwrap_or_else(|| {
                    let (label, body) = self.scoped(Some(*head), *exit, body);
                    quote!(#label loop { #body })
                })
            }
        }
    }

    fn answer(&self, value: &TokenStream, is_tail: bool) -> TokenStream {
        match self.ending {
            Ending::Tell => give(&quote!(Some(#value)), is_tail),
            _ => give(value, is_tail),
        }
    }

    fn scoped(
        &mut self,
        head: Option<usize>,
        exit: Option<usize>,
        body: &[Statement],
    ) -> (Option<TokenStream>, TokenStream) {
        // A label is called after the token that leads to its node.
        let mut edges = self.automaton.nodes.iter().flat_map(|node| &node.edges);
        let tokens = &self.emitter.analysis.grammar.tokens;
        let way = edges.find(|(_, target)| target.node() == head.or(exit)).and_then(|it| {
            self.emitter
                .analysis
                .predictions()
                .split
                .tokens(&it.0)
                .iter()
                .min_by_key(|&token| tokens[token].literal().is_some())
        });
        let token =
            way.map(|it| snake(&self.emitter.analysis.tree.token_variants[it])).unwrap_or_default();
        let words = match head {
            Some(_) if self.scopes.is_empty() => "scan".to_owned(),
            Some(_) => format!("after_{token}"),
            None => format!("up_to_{token}"),
        };
        let label =
            unnumbered(&[words], |name| self.scopes.iter().any(|scope| scope.label == name));
        self.scopes.push(Scope { head, exit, label, is_label_used: false });
        let body = self.statements(body, false);
        let label = self.scopes.pop().filter(|scope| scope.is_label_used).map(|it| lifetime(&it));
        (label.map(|label| quote!(#label:)), body)
    }

    /// The label for a jump to the scope that passes `test`, unless that is the innermost loop.
    fn label(&mut self, test: impl Fn(&Scope) -> bool) -> Option<TokenStream> {
        let index = self.scopes.iter().rposition(test)?;
        let is_innermost = index + 1 == self.scopes.len();
        let scope =
            Some(&mut self.scopes[index]).filter(|it| !is_innermost || it.head.is_none())?;
        scope.is_label_used = true;
        Some(lifetime(scope))
    }

    /// A loop that only passes some tokens, and then the choice among the others.
    fn skip_while(
        &mut self,
        head: usize,
        exit: Option<usize>,
        body: &[Statement],
        is_tail: bool,
    ) -> Option<TokenStream> {
        let [Statement::Choose { node, arms }] = body else { return None };
        let mut choice = Choice::new(&self.automaton.nodes[*node], arms);
        let passes = |arm: &Arm<'_>| arm.code == [Statement::Skip(Skip::Token)];
        let index = choice.arms.iter().position(passes).filter(|_| !self.asks(&choice))?;
        let passed = choice.arms.remove(index).tokens;
        let rest = || choice.arms.iter().chain([&choice.default]);
        let jumps = [Statement::Continue(head), Statement::Break(exit.unwrap_or(usize::MAX))];
        if !rest().all(|arm| diverges(arm.code) && !jumps.iter().any(|it| contains(arm.code, it))) {
            return None;
        }
        let set = self.emitter.set_between(passed, &rest().map(|arm| arm.tokens).sum());
        let rest = self.choose(&choice, false, is_tail);
        Some(quote!(ahead.skip_while(#set); #rest))
    }

    fn choose(&mut self, choice: &Choice<'_>, is_head: bool, is_tail: bool) -> TokenStream {
        if !is_head && !self.asks(choice) {
            if let Some(expression) = self.expression(choice) {
                return self.answer(&expression, is_tail);
            }
            match (&choice.arms[..], choice.default.code) {
                ([], code) => return self.statements(code, is_tail),
                ([arm], otherwise) => {
                    return self.branch(*arm, (choice.default.tokens, otherwise), is_tail);
                }
                _ => {}
            }
        }
        if let ([arm], [Statement::Answer(otherwise)], false) =
            (&choice.arms[..], choice.default.code, is_head)
            && arm.code == [Statement::Answer(!otherwise)]
            && !matches!(self.ending, Ending::Stop)
        {
            let pattern = self.emitter.pattern(&quote!(ahead), arm.tokens, &choice.later(0));
            let not = otherwise.then(|| quote!(!));
            return self.answer(&quote!(#not matches!(ahead.peek(), #pattern)), is_tail);
        }
        // The only arm that goes on is written after the others, and not inside them.
        let all = Vec::from_iter(choice.arms.iter().chain([&choice.default]));
        let mut long = (0..all.len()).filter(|&it| {
            all[it].code.len() > 2
                || !diverges(all[it].code)
                || all[it].code.iter().any(is_compound)
        });
        let moved = long.next().filter(|&it| long.next().is_none() && all[it].code.len() > 1);
        let mut arms = TokenStream::new();
        for (index, arm) in all.iter().enumerate() {
            let pattern = match index < choice.arms.len() {
                true => self.emitter.pattern(&quote!(ahead), arm.tokens, &choice.later(index)),
                false => quote!(_),
            };
            let own = if moved == Some(index) { &arm.code[..1] } else { arm.code };
            let code = self.statements(own, is_tail && moved.is_none());
            let code = match own {
                [Statement::Skip(_) | Statement::Continue(_)] => {
                    let mut call = Vec::from_iter(code);
                    call.pop();
                    quote!(#(#call)*,)
                }
                _ => arm_body(code),
            };
            arms.extend(quote!(#pattern => #code));
        }
        let rest = moved.map(|index| self.statements(&all[index].code[1..], is_tail));
        let peek = if is_head { quote!(peek_in_loop) } else { quote!(peek) };
        quote!(match ahead.#peek() { #arms } #rest)
    }

    /// Whether a condition takes part in `choice`, which then needs a `match` with guards.
    fn asks(&self, choice: &Choice<'_>) -> bool {
        let split = &self.emitter.analysis.predictions().split;
        let asks = |index: usize| {
            !split.test(choice.arms[index].tokens, &choice.later(index)).conditional.is_empty()
        };
        !split.is_empty() && (0..choice.arms.len()).any(asks)
    }

    /// A choice with one arm.
    fn branch(
        &mut self,
        arm: Arm<'_>,
        (others, otherwise): (&TokenSet, &[Statement]),
        is_tail: bool,
    ) -> TokenStream {
        let (test, code) = self.condition(arm, others);
        if let (true, Ending::Stop, [Statement::Answer(_)]) = (is_tail, self.ending, otherwise) {
            let code = self.statements(code, true);
            return if code.is_empty() { quote!(#test;) } else { when(&test, code) };
        }
        let leaves = |code: &[Statement]| diverges(code) && !code.iter().any(is_compound);
        if leaves(otherwise) && !leaves(code) {
            let (otherwise, code) =
                (self.statements(otherwise, false), self.statements(code, is_tail));
            return quote!(if !#test { #otherwise } #code);
        } else if diverges(code) {
            let (code, otherwise) =
                (self.statements(code, false), self.statements(otherwise, is_tail));
            return quote!(if #test { #code } #otherwise);
        }
        let (code, otherwise) =
            (self.statements(code, is_tail), self.statements(otherwise, is_tail));
        match (code.is_empty(), otherwise.is_empty()) {
            (true, true) => quote!(#test;),
            (true, false) => when(&quote!(!#test), otherwise),
            (false, true) => when(&test, code),
            (false, false) if syn::parse2::<ExprIf>(otherwise.clone()).is_ok() => {
                quote!(if #test { #code } else #otherwise)
            }
            (false, false) => quote!(if #test { #code } else { #otherwise }),
        }
    }

    /// The test for `arm`, which passes its token if the arm does, and the rest of its code.
    fn condition<'a>(&mut self, arm: Arm<'a>, others: &TokenSet) -> (TokenStream, &'a [Statement]) {
        let (verbs, rest) = match arm.code {
            [Statement::Skip(Skip::Token), rest @ ..] => ([quote!(eat), quote!(eat_any)], rest),
            all => ([quote!(at), quote!(at_any)], all),
        };
        let (verb, argument) =
            match self.emitter.analysis.predictions().split.tokens(arm.tokens).only() {
                Some(token) => (&verbs[0], self.emitter.names.token(token)),
                None => (&verbs[1], self.emitter.set_between(arm.tokens, others)),
            };
        (quote!(ahead.#verb(#argument)), rest)
    }

    /// The answer as one expression, if `choice` is a chain of tests that all must pass or fail.
    fn expression(&mut self, choice: &Choice<'_>) -> Option<TokenStream> {
        let (links, otherwise, last) = self.chain(choice)?;
        let fits = match (self.ending, last) {
            (Ending::Ask(fits), Statement::Open) => Some(fits.clone()),
            (Ending::Stop, _) | (_, Statement::Open) => return None,
            _ => None,
        };
        let not = otherwise.then(|| quote!(!));
        let tests = links.into_iter().map(|(arm, others)| {
            let test = self.condition(arm, others).0;
            quote!(#not #test)
        });
        let mut tests = Vec::from_iter(tests);
        tests.extend(fits);
        Some(if otherwise { quote!(#(#tests)||*) } else { quote!(#(#tests)&&*) })
    }

    /// The arms of such a chain, the answer if one fails, and what comes after the last.
    fn chain<'a>(&self, choice: &Choice<'a>) -> Option<(Vec<Link<'a>>, bool, &'a Statement)>
    where
        'b: 'a,
    {
        let (&[arm], &[Statement::Answer(otherwise)]) = (&choice.arms[..], choice.default.code)
        else {
            return None;
        };
        let link = Some((arm, choice.default.tokens)).filter(|_| !self.asks(choice))?;
        match arm.code {
            [last @ (Statement::Answer(_) | Statement::Open)] => {
                Some((vec![link], otherwise, last))
            }
            [Statement::Skip(Skip::Token), Statement::Choose { node, arms }] => {
                let (links, later, last) =
                    self.chain(&Choice::new(&self.automaton.nodes[*node], arms))?;
                (later == otherwise).then(|| ([vec![link], links].concat(), otherwise, last))
            }
            _ => None,
        }
    }
}

fn lifetime(scope: &Scope) -> TokenStream {
    let (tick, name) = (Punct::new('\'', Spacing::Joint), ident(&scope.label));
    quote!(#tick #name)
}

/// `if test { code }`, as one `if` where `code` is another.
fn when(test: &TokenStream, code: TokenStream) -> TokenStream {
    match syn::parse2(code.clone()) {
        Ok(ExprIf { else_branch: None, .. }) => {
            let rest = code.into_iter().skip(1);
            quote!(if #test && #(#rest)*)
        }
        _ => quote!(if #test { #code }),
    }
}

fn give(answer: &TokenStream, is_tail: bool) -> TokenStream {
    if is_tail { answer.clone() } else { quote!(return #answer;) }
}

fn is_compound(statement: &Statement) -> bool {
    matches!(statement, Statement::Choose { .. } | Statement::Loop { .. } | Statement::Block { .. })
}

/// Whether what comes after `code` is never reached from it.
fn diverges(code: &[Statement]) -> bool {
    match code.last() {
        None | Some(Statement::Skip(_) | Statement::Block { .. }) => false,
        Some(Statement::Choose { arms, .. }) => arms.iter().all(|arm| diverges(arm)),
        Some(Statement::Loop { exit, .. }) => exit.is_none(),
        Some(_) => true,
    }
}
