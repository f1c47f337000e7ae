//! Random grammars with conditions and actions, over the tokens `a`, `b`, `c` and `N = /[xy]/`.

use fastrand::Rng;

pub type Choice = Vec<Vec<Item>>;

pub enum Item {
    Literal(char),
    Name {
        label: Option<usize>,
        test: Option<(NameTest, bool)>,
    },
    Rule(usize),
    /// With whether it is optional, and whether it repeats.
    Group(bool, bool, Choice),
    If(usize, bool),
    Do(usize),
    Ahead(Choice, bool),
}

#[derive(Clone, Copy)]
pub enum NameTest {
    Hook,
    Same(usize),
}

pub struct Sample {
    pub rules: Vec<Choice>,
    directives: &'static str,
}

/// The hook `place0` or `place1`, before the token with this `index`.
pub fn place_holds(hook: usize, index: usize, next: &str) -> bool {
    if hook == 0 { index.is_multiple_of(2) } else { matches!(next, "a" | "x" | "") }
}

/// The hook `is_x`.
pub fn name_holds(text: &str) -> bool {
    text == "x"
}

struct Maker {
    rng: Rng,
    rules: usize,
    /// Which sorts of item this grammar has: hooks, actions, lookaheads and `%same`.
    sorts: [bool; 4],
}

impl Maker {
    fn choice(&mut self, depth: usize, labels: &[usize]) -> Choice {
        let count = self.rng.usize(1..=if depth == 0 { 3 } else { 2 });
        (0..count).map(|_| self.sequence(depth, labels.to_vec())).collect()
    }

    fn sequence(&mut self, depth: usize, mut labels: Vec<usize>) -> Vec<Item> {
        let length = self.rng.usize(usize::from(depth > 0)..=if depth == 0 { 5 } else { 3 });
        (0..length).map(|_| self.item(depth, &mut labels)).collect()
    }

    fn item(&mut self, depth: usize, labels: &mut Vec<usize>) -> Item {
        let ([hooks, actions, lookaheads, same], holds) = (self.sorts, self.rng.u8(0..3) > 0);
        match self.rng.u8(0..20) {
            0 | 1 if hooks => Item::If(self.rng.usize(0..2), holds),
            2 | 3 if actions => Item::Do(self.rng.usize(0..2)),
            4 | 5 if lookaheads && depth < 2 => {
                Item::Ahead(self.choice(depth + 1, &[]), self.rng.bool())
            }
            6 | 7 if hooks => Item::Name { label: None, test: Some((NameTest::Hook, holds)) },
            0..=10 if same && !labels.is_empty() && self.rng.bool() => {
                let label = labels[self.rng.usize(0..labels.len())];
                Item::Name { label: None, test: Some((NameTest::Same(label), holds)) }
            }
            6..=9 if same && labels.len() < 2 => {
                labels.push(labels.len());
                Item::Name { label: labels.last().copied(), test: None }
            }
            8 => Item::Name { label: None, test: None },
            11..=13 => Item::Rule(self.rng.usize(0..self.rules)),
            14..=16 if depth < 2 => {
                let (is_optional, repeats) = (self.rng.bool(), self.rng.u8(0..3) == 0);
                Item::Group(is_optional, repeats, self.choice(depth + 1, labels))
            }
            _ => Item::Literal(['a', 'a', 'b', 'c'][self.rng.usize(0..4)]),
        }
    }
}

impl Sample {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let sorts = [0, 1, 2, 3].map(|sort| seed % 4 == sort || rng.u8(0..3) == 0);
        let directives = ["", "%prefer first", "%tree compact"][rng.usize(0..3)];
        let mut maker = Maker { rules: rng.usize(1..=3), rng, sorts };
        Self { rules: (0..maker.rules).map(|_| maker.choice(0, &[])).collect(), directives }
    }

    /// The same with a hook that scans `N`, so that tokens are read again after actions.
    pub fn scanned(seed: u64) -> Self {
        let directives = ["%external N", "%external N\n%tree compact"][seed as usize / 4 % 2];
        Self { directives, ..Self::new(seed) }
    }

    /// The same, where every condition holds.
    pub fn without_conditions(mut self) -> Self {
        fn strip(choice: &mut Choice) {
            for items in choice {
                items.retain(|item| !matches!(item, Item::If(..) | Item::Ahead(..)));
                items.iter_mut().for_each(|item| match item {
                    Item::Name { test, .. } => *test = None,
                    Item::Group(.., inner) => strip(inner),
                    _ => {}
                });
            }
        }
        self.rules.iter_mut().for_each(strip);
        self
    }

    pub fn text(&self) -> String {
        let rule = |(index, choice): (usize, &Choice)| format!("r{index} = {} ;\n", show(choice));
        let rules = String::from_iter(self.rules.iter().enumerate().map(rule));
        format!(
            "%notation ebnf\n%token none\n%start r0\n{}\n{rules}N = /[xy]/ ;\n",
            self.directives
        )
    }

    /// All short inputs, and some longer ones that only a condition can rule out.
    pub fn inputs(&self, seed: u64) -> Vec<String> {
        let mut inputs = vec![Vec::new()];
        for index in 0..31 {
            let longer = "abcxy".chars().map(|last| [&inputs[index][..], &[last]].concat());
            inputs.extend(Vec::from_iter(longer));
        }
        let mut rng = Rng::with_seed(seed);
        for _ in 0..120 {
            let mut sentence = Vec::new();
            if self.spell(&self.rules[0], &mut rng, 0, &mut sentence).is_some() {
                inputs.push(sentence);
            }
        }
        inputs.sort();
        inputs.dedup();
        inputs
            .iter()
            .map(|input| Vec::from_iter(input.iter().map(char::to_string)).join(" "))
            .collect()
    }

    fn spell(
        &self,
        choice: &Choice,
        rng: &mut Rng,
        depth: usize,
        text: &mut Vec<char>,
    ) -> Option<()> {
        for item in &choice[rng.usize(0..choice.len())] {
            match item {
                Item::Literal(letter) => text.push(*letter),
                Item::Name { .. } => text.push(if rng.bool() { 'x' } else { 'y' }),
                Item::Rule(rule) => {
                    self.spell(self.rules.get(*rule).filter(|_| depth < 8)?, rng, depth + 1, text)?
                }
                &Item::Group(is_optional, repeats, ref inner) => {
                    for _ in 0..rng.usize(usize::from(!is_optional)..=1 + usize::from(repeats)) {
                        self.spell(inner, rng, depth + 1, text)?;
                    }
                }
                Item::If(..) | Item::Do(_) | Item::Ahead(..) => {}
            }
        }
        (text.len() <= 9).then_some(())
    }
}

fn show(choice: &Choice) -> String {
    let not = |holds: bool| if holds { "" } else { "!" };
    let item = |(place, item): (usize, &Item)| match *item {
        Item::Literal(letter) => format!("\"{letter}\""),
        Item::Name { label: Some(label), .. } => format!("l{label}:N"),
        Item::Name { test: Some((NameTest::Hook, holds)), .. } => {
            format!("N %if {}is_x", not(holds))
        }
        Item::Name { test: Some((NameTest::Same(label), holds)), .. } => {
            format!("N %same {}l{label}", not(holds))
        }
        Item::Name { .. } => "N".to_owned(),
        Item::Rule(rule) => format!("r{rule}"),
        Item::Group(is_optional, repeats, ref inner) => {
            format!(
                "( {} ){}",
                show(inner),
                [["", "+"], ["?", "*"]][usize::from(is_optional)][usize::from(repeats)]
            )
        }
        Item::If(hook, holds) if place == 0 => format!("%if {}place{hook}", not(holds)),
        Item::If(hook, holds) => format!("( %if {}place{hook} )", not(holds)),
        Item::Do(hook) => format!("%do act{hook}"),
        Item::Ahead(ref inner, true) => format!("&( {} )", show(inner)),
        Item::Ahead(ref inner, false) => format!("( !( {} ) )", show(inner)),
    };
    let sequence = |items: &Vec<Item>| match items[..] {
        [] => "ε".to_owned(),
        _ => Vec::from_iter(items.iter().enumerate().map(item)).join(" "),
    };
    Vec::from_iter(choice.iter().map(sequence)).join(" | ")
}
