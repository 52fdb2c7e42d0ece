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
}

impl Default for Proposers {
    fn default() -> Self {
        Self { slips: true, edges: true, diff: true }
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
        if names.iter().any(|name| !matches!(*name, "slips" | "edges" | "diff")) {
            return Err(format!(
                "{VARIABLE} is `{list}`. Set it to slips, edges or diff, or to a list such as slips,diff"
            ));
        }
        Ok(Self { slips: names.contains(&"slips"), edges: names.contains(&"edges"), diff: names.contains(&"diff") })
    }

    /// The first to be tried comes last.
    pub(crate) fn tiers(self) -> Vec<Tier> {
        let slips =
            [Tier::Pair, Tier::Guard, Tier::Statement, Tier::Small, Tier::Surface].map(|tier| (tier, self.slips));
        let all = [(Tier::Edges, self.edges), (Tier::Diff, self.diff)].into_iter().chain(slips);
        all.filter(|it| it.1).map(|it| it.0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_names_the_proposers_and_a_misspelt_one_is_refused() {
        assert_eq!(Proposers::named("diff, edges").unwrap().tiers(), [Tier::Edges, Tier::Diff]);
        assert!(Proposers::named("edge").unwrap_err().contains("slips, edges or diff"));
    }
}
