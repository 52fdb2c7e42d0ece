//! A pattern for input with structure, learnt from which of the reference's reads takes each part of the tests.
//!
//! ```text
//! n⏎412⏎Pea Soup⏎c⏎412⏎x⏎   ─▶   A=n B C A=c D A=x   ─▶   (n⏎NUMBER⏎WORDS⏎|c⏎NUMBER⏎){0,10}x⏎
//! ```
//!
//! A read that comes again starts a round of a loop. Rounds that start with different commands are different choices.

use std::collections::{BTreeMap, BTreeSet};

use c::Span;
use c::format::Item;
use exec::{End, Machine, Options, Preamble, Read, Request, Value, Want};

use super::menus::{self, Menu};
use super::numbers::rounded_up;
use super::text::{Shaper, literal, repeated};
use super::{PATIENCE, Study, observe};

/// A longer pattern is of no use to the person who is to read it.
const LONGEST: usize = 2000;
/// How many values a command that no test has is given.
const MOST_OPERANDS: usize = 8;

/// What one read took, and all that lies between that and the next.
#[derive(Clone)]
struct Token {
    site: Span,
    start: usize,
    text: String,
    gap: String,
}

type Run<'t> = &'t [Token];

struct Grammar<'a> {
    shaper: &'a Shaper,
    all: Vec<&'a Token>,
    /// The reads that choose among commands.
    menus: BTreeMap<Span, Menu>,
}

/// `None` where characters are read one by one, which says nothing of the structure.
fn tokens(reads: &[Read], input: &[u8]) -> Option<Vec<Token>> {
    let reads: Vec<&Read> = reads.iter().filter(|read| !input[read.input.clone()].trim_ascii().is_empty()).collect();
    let is_stream = |pair: &[&Read]| {
        matches!(pair[0].value, Value::Char(_))
            && pair[0].span == pair[1].span
            && pair[0].input.end == pair[1].input.start
    };
    let token = |(at, read): (usize, &&Read)| {
        let text: &str = str::from_utf8(&input[read.input.clone()]).ok()?.trim_ascii_end();
        let gap: &[u8] =
            input.get(read.input.start + text.len()..reads.get(at + 1).map_or(input.len(), |next| next.input.start))?;
        Some(Token {
            site: read.span,
            start: read.input.start,
            text: text.into(),
            gap: String::from_utf8(gap.into()).ok()?,
        })
    };
    (!reads.windows(2).any(is_stream)).then(|| reads.iter().enumerate().map(token).collect())?
}

/// The tokens of one round that starts with a command which no test has. `start` leads up to that, and ends with it.
fn imagined(code: &exec::Code, start: &[u8], command: &Token) -> Option<Vec<Token>> {
    let mut draws: usize = 0;
    let mut draw = |request: &Request, input: &mut Vec<u8>| {
        draws += 1;
        let value: &[u8] = match request.want {
            _ if draws == 1 => return input.extend(start),
            _ if request.target == command.site || draws > MOST_OPERANDS => return,
            Want::Conversion(it) if matches!(it.item, Item::Int(_) | Item::Float(_)) => b"1",
            Want::Conversion(it) if it.item != Item::String => b"a",
            Want::Conversion(_) | Want::Line => b"word",
            _ => return,
        };
        input.extend([value, command.gap.as_bytes()].concat());
    };
    let options = Options { most_steps: PATIENCE, ..Options::default() };
    let mut input: Vec<u8> = Machine::new().run_drawing(code, &mut draw, &options).1;
    input.truncate(input.trim_ascii_end().len());
    input.push(b'\n');
    let mut round: Vec<Token> = tokens(&observe::reads_on(code, &input), &input)?;
    round.retain(|token| token.start >= command.start);
    round.first().is_some_and(|first| first.site == command.site).then_some(round)
}

pub fn of(study: &Study, shaper: &Shaper) -> Option<String> {
    let code: exec::Code = exec::compile(&study.tree.program);
    let inputs: Vec<&[u8]> = study.assignment.tests.iter().map(|test| test.input.as_bytes()).collect();
    let tests: Vec<Vec<Token>> =
        inputs.iter().map(|input| tokens(&observe::reads_on(&code, input), input)).collect::<Option<_>>()?;
    let sites: BTreeSet<Span> = tests.iter().flatten().map(|token| token.site).collect();
    let menu = |&site: &Span| {
        let words = tests.iter().flatten().filter(|it| it.site == site).map(Token::command);
        Some((site, menus::choices(&shaper.menus, &Vec::from_iter(words))?))
    };
    let menus: BTreeMap<Span, Menu> = sites.iter().filter_map(menu).collect();
    let lengths: BTreeSet<usize> = tests.iter().map(Vec::len).collect();
    if lengths.len() == 1 || sites.len() == 1 && menus.is_empty() {
        return None;
    }
    let mut unseen: Vec<(Vec<Token>, bool)> = Vec::new();
    for (site, menu) in &menus {
        let (test, model) =
            tests.iter().enumerate().find_map(|(at, test)| Some((at, test.iter().find(|it| it.site == *site)?)))?;
        let is_seen = |word: &String| tests.iter().flatten().any(|it| it.site == *site && it.command() == word);
        for word in menu.iter().filter(|word| !is_seen(word)) {
            let start: Vec<u8> = [&inputs[test][..model.start], word.as_bytes(), model.gap.as_bytes()].concat();
            let outcome = Machine::new().run(&code, &start, &Options { most_steps: PATIENCE, ..Options::default() });
            let is_last: bool = outcome.end == End::Finished && !outcome.met_end;
            unseen.extend(imagined(&code, &start, model).map(|round| (round, is_last)));
        }
    }
    let all: Vec<&Token> = tests.iter().chain(unseen.iter().map(|it| &it.0)).flatten().collect();
    let runs: Vec<Run> = tests.iter().map(Vec::as_slice).collect();
    let leads = |input: &[u8], test: &Vec<Token>| {
        let framing: usize = input.len() - Preamble::unpack(input).map_or(input.len(), |it| it.1.len());
        test.first().is_some_and(|first| first.start > framing)
    };
    let start: &str = if inputs.iter().zip(&tests).any(|(input, test)| leads(input, test)) { r"\s*" } else { "" };
    let pattern: String = start.to_owned() + &Grammar { shaper, all, menus }.sequence(&runs, &unseen);
    (pattern.len() <= LONGEST).then_some(pattern)
}

impl Token {
    /// Its first word.
    fn command(&self) -> &str {
        self.text.split(' ').next().unwrap_or_default()
    }
}

fn either(mut choices: Vec<String>) -> String {
    let is_optional: bool = choices.contains(&String::new());
    choices.retain(|it| !it.is_empty());
    choices.sort();
    choices.dedup();
    match (&choices[..], is_optional) {
        ([], _) => String::new(),
        ([only], false) => only.clone(),
        _ => format!("({}){}", choices.join("|"), if is_optional { "?" } else { "" }),
    }
}

impl Grammar<'_> {
    /// What the first tokens of these runs may be, and then what follows them. All start at one read.
    fn step(&self, runs: &[Run], unseen: &[(Vec<Token>, bool)]) -> String {
        let site: Span = runs[0][0].site;
        let mut groups: BTreeMap<&str, Vec<Run>> = BTreeMap::new();
        for run in runs {
            groups.entry(if self.menus.contains_key(&site) { run[0].command() } else { "" }).or_default().push(run);
        }
        let choice = |(command, runs): (&str, Vec<Run>)| {
            let alike = self.all.iter().filter(|it| it.site == site && (command.is_empty() || it.command() == command));
            let texts: Vec<&str> = alike.map(|it| it.text[command.len()..].trim_start_matches(' ')).collect();
            let value: String = match command {
                "" => self.shaper.line(&texts),
                _ if texts.iter().all(|it| it.is_empty()) => literal(command),
                _ => format!("{} {}", literal(command), self.shaper.line(&texts)),
            };
            value + &self.after_first(&runs, unseen)
        };
        either(groups.into_iter().map(choice).collect())
    }

    /// `unseen` are rounds that no test has, each with whether it ends the input.
    fn sequence(&self, runs: &[Run], unseen: &[(Vec<Token>, bool)]) -> String {
        let mut starts: BTreeMap<Option<Span>, Vec<Run>> = BTreeMap::new();
        runs.iter().for_each(|run| starts.entry(run.first().map(|first| first.site)).or_default().push(run));
        let choice = |(site, runs): (Option<Span>, Vec<Run>)| {
            let Some(site) = site else { return String::new() };
            if runs.iter().any(|run| run[1..].iter().any(|it| it.site == site)) {
                return self.rounds(site, &runs, unseen);
            }
            let imagined = unseen.iter().map(|it| &it.0[..]).filter(|round| round[0].site == site);
            let others: Vec<(Vec<Token>, bool)> = unseen.iter().filter(|it| it.0[0].site != site).cloned().collect();
            self.step(&Vec::from_iter(runs.iter().copied().chain(imagined)), &others)
        };
        either(starts.into_iter().map(choice).collect())
    }

    fn rounds(&self, site: Span, runs: &[Run], unseen: &[(Vec<Token>, bool)]) -> String {
        let loops: Vec<Vec<Run>> = runs.iter().map(|run| run.chunk_by(|_, next| next.site != site).collect()).collect();
        let earlier = || loops.iter().flat_map(|rounds| &rounds[..rounds.len() - 1]).copied();
        let lasts: Vec<Run> = loops.iter().filter_map(|rounds| rounds.last().copied()).collect();
        let imagined =
            |is_last: bool| unseen.iter().filter(move |it| it.0[0].site == site && it.1 == is_last).map(|it| &it.0[..]);
        let counts: Vec<usize> = loops.iter().map(Vec::len).collect();
        let most: usize = counts.iter().copied().max().unwrap_or(1);
        let is_fixed: bool = counts.len() > 2 && counts.iter().all(|&count| count == most);
        let times = |least: usize| {
            if is_fixed {
                repeated(most - 1 + least, most - 1 + least)
            } else {
                repeated(least, rounded_up(2.0 * most as f64) as usize)
            }
        };
        let is_menu: bool = self.menus.contains_key(&site);
        // A command or a value that every test ends with, and has nowhere else, ends the loop.
        let stops = |last: &Run| {
            (is_menu || last[0].text == lasts[0][0].text && lasts.len() > 1)
                && earlier().all(|it| it[0].command() != last[0].command())
        };
        if lasts.iter().all(stops) {
            let (rounds, ends): (Vec<Run>, Vec<Run>) =
                (earlier().chain(imagined(false)).collect(), lasts.iter().copied().chain(imagined(true)).collect());
            let end: String = if is_menu {
                self.step(&ends, unseen)
            } else {
                literal(&lasts[0][0].text) + &self.after_first(&ends, unseen)
            };
            return format!("({}){}{end}", self.step(&rounds, unseen), times(usize::from(!counts.contains(&1))));
        }
        // What is read only after the last round, and after each test's, is no part of the loop.
        let is_after = |token: &Token| {
            earlier().flatten().all(|it| it.site != token.site)
                && lasts.iter().all(|last| last.iter().any(|it| it.site == token.site))
        };
        let (own, tails): (Vec<Run>, Vec<Run>) =
            lasts.iter().map(|last| last.split_at(last.iter().position(is_after).unwrap_or(last.len()))).unzip();
        let rounds: Vec<Run> = earlier().chain(own).chain(imagined(false)).collect();
        format!("({}){}{}", self.step(&rounds, unseen), times(1), self.sequence(&tails, unseen))
    }

    fn after_first(&self, runs: &[Run], unseen: &[(Vec<Token>, bool)]) -> String {
        either(runs.iter().map(|run| literal(&run[0].gap)).collect())
            + &self.sequence(&Vec::from_iter(runs.iter().map(|run| &run[1..])), unseen)
    }
}
