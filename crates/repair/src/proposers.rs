//! Which ways of proposing a fix are used.

use crate::mutations::Tier;

pub const VARIABLE: &str = "VERIFIX_PROPOSERS";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proposers {
    /// Small edits, and the textbook fixes of known mistakes.
    pub slips: bool,
    /// The paper's repair of each edge that fails.
    pub edges: bool,
    /// Parts of the aligned difference from the reference.
    pub diff: bool,
    /// The same from the nearest of the class and of `references/`.
    pub class: bool,
}

impl Default for Proposers {
    fn default() -> Self {
        Self { slips: true, edges: true, diff: true, class: true }
    }
}

impl Proposers {
    /// All of them, unless the environment names some.
    pub fn from_environment() -> Result<Self, String> {
        let setting = std::env::var_os(VARIABLE).filter(|setting| !setting.is_empty());
        setting.map_or(Ok(Self::default()), |setting| Self::named(&setting.to_string_lossy()))
    }

    fn named(list: &str) -> Result<Self, String> {
        let names: Vec<&str> = list.split(',').map(str::trim).collect();
        if names.iter().any(|name| !matches!(*name, "slips" | "edges" | "diff" | "class")) {
            return Err(format!(
                "{VARIABLE} is `{list}`. Set it to slips, edges, diff or class, or to a list such as slips,diff"
            ));
        }
        let [slips, edges, diff, class]: [bool; 4] = ["slips", "edges", "diff", "class"].map(|it| names.contains(&it));
        Ok(Self { slips, edges, diff, class })
    }

    /// The first to be tried comes last.
    pub(crate) fn tiers(self) -> Vec<Tier> {
        let [pairs, first] = [&[Tier::Pair][..], &[Tier::Guard, Tier::Statement, Tier::Small, Tier::Surface]]
            .map(|tiers| tiers.iter().map(move |&tier| (tier, self.slips)));
        let solvers = [(Tier::Edges, self.edges), (Tier::Diff, self.diff)].into_iter();
        let all = solvers.chain(pairs).chain([(Tier::Class, self.class)]).chain(first);
        all.filter(|it| it.1).map(|it| it.0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_names_the_proposers_and_a_misspelt_one_is_refused() {
        assert_eq!(Proposers::named("diff, edges").unwrap().tiers(), [Tier::Edges, Tier::Diff]);
        assert!(Proposers::named("edge").unwrap_err().contains("slips, edges, diff or class"));
    }
}
