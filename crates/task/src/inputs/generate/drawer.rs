//! One input, made up value by value while the reference reads it.

use std::collections::VecDeque;

use c::Span;
use c::format::Item as Kind;
use c::format::scan::Conversion;
use exec::{Draw, Request, Want, is_space};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::numbers::{Context, Range, Style, pick};
use super::text::Writer;
use super::{HUNDREDTH, Knowledge, Plan, Random, Scale};
use crate::inputs::script::{Item, write_number};
use crate::inputs::survey::{Ending, Number, ONE};

/// The largest decimal that is drawn where no assert limits it.
const LARGEST_FLOAT: Number = 1_000_000 * ONE;

/// Only the first words of an input come again.
const MOST_ECHOED: usize = 40;

pub struct Drawer<'a> {
    knowledge: &'a mut Knowledge,
    random: &'a mut Random,
    plan: &'a Plan,
    writer: Writer,
    /// The style that most reads of this input share.
    theme: Style,
    /// What decimals are multiples of.
    grain: Number,
    /// How many values a loop that reads until the input ends is given.
    length: usize,
    sites: FxHashMap<Span, Site<'a>>,
    numbers: Vec<Number>,
    last: Option<Last>,
    text: Vec<u8>,
    is_all_words: bool,
}

/// An input, which may not be valid.
pub struct Drawn {
    pub input: Vec<u8>,
    /// The reads that took just one number.
    pub singles: Vec<(Span, Number)>,
    /// Whether every read skipped the white space before it.
    pub is_all_words: bool,
}

#[derive(Default)]
struct Site<'a> {
    /// What the plan's script still holds for it.
    scripted: VecDeque<&'a Item>,
    style: Option<Style>,
    count: usize,
    number: Option<Number>,
}

#[derive(Clone, Copy)]
struct Last {
    site: Span,
    call: Span,
    has_separator: bool,
}

impl<'a> Drawer<'a> {
    pub fn new(knowledge: &'a mut Knowledge, random: &'a mut Random, plan: &'a Plan) -> Self {
        let mut sites: FxHashMap<Span, Site> = FxHashMap::default();
        plan.script.iter().for_each(|item| sites.entry(item.site).or_default().scripted.push_back(item));
        let (theme, grain) = match plan.scale {
            Scale::Small => (Style::small(random), pick(random, &[ONE, ONE, ONE / 2])),
            Scale::Varied => (Style::any(random, &knowledge.constants), pick(random, &[ONE, ONE, 500, 250, 100, 10])),
            Scale::Fine => (Style::Near { centre: 0, radius: pick(random, &[1, 10, 100, 100, 1000]) * ONE }, HUNDREDTH),
            Scale::Extreme | Scale::Utmost => (Style::limit(random), ONE),
        };
        let writer = knowledge.writer(random, plan.scale);
        let length = writer.length(random, 1, usize::MAX);
        let (numbers, text) = (Vec::new(), Vec::new());
        Self {
            knowledge,
            random,
            plan,
            writer,
            theme,
            grain,
            length,
            sites,
            numbers,
            last: None,
            text,
            is_all_words: true,
        }
    }

    pub fn finish(mut self) -> Drawn {
        if self.last.is_some_and(|last| last.has_separator) {
            self.text.pop();
            self.text.extend((!self.knowledge.layout.omits_last_newline).then_some(b'\n'));
        }
        let single = self.sites.iter().filter(|(_, site)| site.count == 1);
        let mut single: Vec<_> = single.filter_map(|(&span, site)| Some((span, site.number?))).collect();
        single.sort_unstable();
        Drawn { input: self.text, singles: single, is_all_words: self.is_all_words }
    }

    /// `None` ends the input.
    fn value(&mut self, request: &Request) -> Option<Vec<u8>> {
        let site = self.sites.entry(request.target).or_default();
        site.count += 1;
        if let Some(item) = site.scripted.pop_front() {
            site.number = item.number;
            self.numbers.extend(item.number);
            return Some(item.text.clone());
        }
        let is_spent = site.count > self.length || site.count > 1 && !self.plan.script.is_empty();
        let is_overdue = site.count > 2 * self.length + 2;
        if let Some(text) = self.expected_word(request, is_spent) {
            return Some(text);
        }
        if let Some(text) = self.echo(request).filter(|_| !is_spent || !request.result_used) {
            return Some(text);
        }
        match request.want {
            Want::Preamble => Some(self.writer.preamble(self.random, self.knowledge.preamble.as_ref()?)),
            Want::Literal(byte) => Some(vec![byte]),
            // A reader of characters may be waiting for the end of a line, or of the input.
            Want::Char if is_spent => (!self.text.ends_with(b"\n") && !is_overdue).then(|| b"\n".into()),
            Want::Char => Some(self.word(request, 1, |_| true)),
            _ if is_spent && request.result_used && self.random.random_bool(0.9) => None,
            Want::Line => {
                let length = self.length_for(request, 2);
                Some([self.word(request, length, |byte| byte != b'\n'), b"\n".into()].concat())
            }
            Want::Conversion(conversion) => Some(self.converted(request, conversion)),
        }
    }

    /// What the reference looks out for at this read: a value that ends its loop once that has gone on for long
    /// enough, and before that perhaps one of its commands.
    fn expected_word(&mut self, request: &Request, is_spent: bool) -> Option<Vec<u8>> {
        let Want::Conversion(Conversion { item, .. }) = request.want else { return None };
        let bounds = self.knowledge.bounds(request.target);
        if is_spent && !bounds.endings.is_empty() && self.random.random_bool(0.7) {
            return match (bounds.endings.choose(self.random)?, item) {
                (Ending::Word(word), Kind::String) => Some(word.clone()),
                (Ending::Number(number), Kind::Int(_) | Kind::Float(_)) => Some(write_number(*number)),
                (Ending::Number(number), Kind::Char) => {
                    u8::try_from(number / ONE).ok().filter(u8::is_ascii_graphic).map(|it| vec![it])
                }
                _ => None,
            };
        }
        // One word may be a special case, but several are a menu.
        let share: f64 = if bounds.words.len() > 1 { 0.9 } else { 0.2 };
        let is_wanted: bool = item == Kind::String && !bounds.words.is_empty() && self.random.random_bool(share);
        is_wanted.then(|| bounds.words.choose(self.random).cloned())?
    }

    /// A word from earlier in this input, where the tests mostly have one.
    fn echo(&mut self, request: &Request) -> Option<Vec<u8>> {
        let ending: &[u8] = match request.want {
            _ if !self.knowledge.layout.echoes.contains(&request.target) => return None,
            Want::Line => b"\n",
            Want::Conversion(Conversion { item: Kind::String, .. }) => b"",
            _ => return None,
        };
        let earlier =
            self.text.split(|byte| !byte.is_ascii_graphic()).filter(|it| it.iter().any(u8::is_ascii_alphabetic));
        let mut words: Vec<&[u8]> = earlier.take(MOST_ECHOED).collect();
        words.sort_unstable();
        words.dedup();
        Some([words.choose(self.random)?, ending].concat()).filter(|_| self.random.random_bool(0.95))
    }

    fn converted(&mut self, request: &Request, conversion: Conversion) -> Vec<u8> {
        let whole = match conversion.item {
            Kind::Int(ty) => Range { lowest: ty.lowest() * ONE, highest: ty.highest() * ONE, grain: ONE },
            Kind::Float(_) => {
                self.knowledge.decimals.insert(request.target);
                Range { lowest: -LARGEST_FLOAT, highest: LARGEST_FLOAT, grain: self.grain }
            }
            Kind::String => {
                let length = self.length_for(request, 1).min(conversion.width.unwrap_or(u32::MAX) as usize);
                return self.word(request, length, |byte| conversion.accepts(byte));
            }
            _ => return self.word(request, 1, |byte| !is_space(byte)),
        };
        let number = self.number(request.target, whole);
        self.sites.entry(request.target).or_default().number = Some(number);
        self.numbers.push(number);
        write_number(number)
    }

    fn number(&mut self, read: Span, whole: Range) -> Number {
        let (range, floor) = self.range(read, whole);
        if let Some(&(_, number)) = self.plan.forced.iter().find(|(site, _)| *site == read) {
            return range.nearest(number);
        }
        let size = self.knowledge.sizes.iter().find(|size| size.site == read);
        let range =
            Range { highest: size.map_or(range.highest, |size| size.easy.clamp(range.lowest, range.highest)), ..range };
        let style = self.style(read, size.is_some());
        let context = Context { constants: &self.knowledge.constants, earlier: &self.numbers };
        match floor {
            // Long runs in order must rise slowly, to stay within their limits.
            Some(floor) => range.nearest(floor + pick(self.random, &[0, 0, 1, 1, 2, 3, 7]) * ONE),
            None => style.choose(self.random, range, &context),
        }
    }

    /// What the asserts allow now; and for the next element of an array in order, the least that it may be.
    fn range(&mut self, read: Span, whole: Range) -> (Range, Option<Number>) {
        let bounds = self.knowledge.bounds(read);
        let drawn = |other: &Span| self.sites.get(other).and_then(|site| site.number);
        let follows_itself = self.last.is_some_and(|last| last.site == read);
        let rises = follows_itself && bounds.above.iter().any(|(other, _)| *other == read);
        // What is read again, as the next pair of a list is, owes nothing to the later reads of the last round.
        let count = self.sites.get(&read).map_or(0, |site| site.count);
        let is_current = |other: &Span| {
            let others = self.sites.get(other).map_or(0, |site| site.count);
            if *other == read { follows_itself } else { others >= count || others == 1 && count > 2 }
        };
        let above = bounds.above.iter().filter(|(other, _)| is_current(other));
        let below = bounds.below.iter().filter(|(other, _)| is_current(other));
        let lowest = above.filter_map(|(other, gap)| Some(drawn(other)? + gap)).chain(bounds.lowest).max();
        let highest = below.filter_map(|(other, gap)| Some(drawn(other)? - gap)).chain(bounds.highest).min();
        let lowest = lowest.map_or(whole.lowest, |lowest| lowest.clamp(whole.lowest, whole.highest));
        let highest = highest.map_or(whole.highest, |highest| highest.min(whole.highest)).max(lowest);
        let grain = if highest - lowest <= 2 * ONE && whole.grain < ONE { whole.grain.min(100) } else { whole.grain };
        (Range { lowest, highest, grain }, rises.then_some(lowest))
    }

    fn style(&mut self, read: Span, is_size: bool) -> Style {
        if let Some(style) = self.plan.style {
            return style;
        }
        let random = &mut *self.random;
        let constants = &self.knowledge.constants;
        let style = *self.sites.entry(read).or_default().style.get_or_insert_with(|| match self.plan.scale {
            Scale::Small => self.theme,
            _ if is_size && random.random_bool(0.6) => Style::small(random),
            Scale::Fine => self.theme,
            _ if random.random_bool(0.6) => self.theme,
            Scale::Varied => Style::any(random, constants),
            Scale::Extreme | Scale::Utmost => pick(random, &[Style::Highest, Style::Lowest, Style::AnySize]),
        });
        if self.plan.scale == Scale::Varied && random.random_bool(0.1) { Style::Echo } else { style }
    }

    /// An earlier number is often the length of the word that follows it.
    fn length_for(&mut self, request: &Request, reserved: usize) -> usize {
        let most = request.room.map_or(usize::MAX, |room| room.saturating_sub(reserved));
        let told = self.numbers.last().and_then(|number| usize::try_from(number / ONE).ok());
        let told = told.filter(|length| (1..=most.min(100_000)).contains(length) && self.random.random_bool(0.85));
        told.unwrap_or_else(|| self.writer.word_length(self.random, 1, most))
    }

    fn word(&mut self, request: &Request, length: usize, accepts: impl Fn(u8) -> bool) -> Vec<u8> {
        let seen = self.knowledge.layout.alphabets.get(&request.target).map_or(&[][..], Vec::as_slice);
        let is_free = self.plan.scale == Scale::Varied && self.grain < ONE;
        let kinds = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
        let kinds = kinds.map(|kind| (kind, seen.iter().any(kind)));
        let is_like_seen =
            |byte: u8| kinds.iter().any(|(kind, is_seen)| *is_seen && kind(&byte)) || seen.contains(&byte);
        let typed = (b' '..=b'~').chain([b'\n', b'\t']).filter(|&byte| accepts(byte));
        let mut allowed: Vec<u8> = typed.clone().filter(|&byte| !is_free && is_like_seen(byte)).collect();
        if allowed.is_empty() {
            allowed = typed.filter(|&byte| byte >= b' ' || is_free).collect();
        }
        self.writer.word(self.random, &allowed, length)
    }
}

impl Draw for Drawer<'_> {
    fn draw(&mut self, request: &Request, input: &mut Vec<u8>) {
        if self.text.is_empty() && !self.plan.start.is_empty() {
            self.text = [self.plan.start.trim_ascii_end(), b"\n"].concat();
            self.is_all_words = false;
            return input.extend(&self.text);
        }
        self.is_all_words &= matches!(request.want, Want::Conversion(conversion) if conversion.skips_space());
        let Some(mut value) = self.value(request) else { return };
        let is_word = matches!(request.want, Want::Conversion(conversion) if conversion.letter != b'c');
        let next_is_joined = request.rest.first().is_some_and(|&next| !is_space(next) && next != b'%');
        let has_separator = (is_word || request.rest.first().is_some_and(|&next| is_space(next)))
            && !next_is_joined
            && !request.rest.starts_with(b"%c");
        if let (Some(last), Some(separator)) = (self.last.filter(|last| last.has_separator), self.text.last_mut())
            && is_word
        {
            *separator = self.knowledge.layout.separator(last.site, request.target, last.call == request.call);
        }
        value.extend(has_separator.then_some(if request.rest.is_empty() { b'\n' } else { b' ' }));
        input.extend(&value);
        self.text.extend(value);
        self.last = Some(Last { site: request.target, call: request.call, has_separator });
    }
}
