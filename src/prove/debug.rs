use super::context::Gap;
use super::invariant::Detail;
use super::product::Product;

pub fn show(product: &mut Product, result: &Result<(), Gap>, detail: Detail, spent: u64) {
    let verbose = std::env::var("PROVE_DEBUG").unwrap_or_default() == "2";
    let what = match result {
        Ok(()) => "ok".to_string(),
        Err(Gap::Output(span, _)) => format!("output {span:?}"),
        Err(Gap::Hazard(hazard, span, _)) => format!("{hazard:?} {span:?}"),
        Err(Gap::Unmatched(span)) => format!("unmatched {span:?}"),
        Err(Gap::Endless(span)) => format!("endless {span:?}"),
        Err(Gap::Unmodelled(what, _)) => what.to_string(),
        Err(Gap::RanOut) => "ran out".to_string(),
    };
    eprintln!("== {detail:?}: {} cases: {what} at {spent}", product.cases.len());
    if verbose {
        eprintln!("{:?}", product.schedule.show(product.sides));
        for (n, step) in super::explain::steps(product).into_iter().enumerate() {
            eprintln!(
                "-- {} {} {:?}: {}",
                n + 1,
                step.title,
                product.cases[n + 1].site.waiting,
                step.detail.replace('\n', "; ")
            );
        }
    }
}

impl super::schedule::Schedule {
    fn show(&self, sides: super::schedule::Sides) -> Vec<String> {
        self.moves
            .iter()
            .map(|((site, edges), moves)| {
                format!(
                    "{:?}{}>{:?}:{}",
                    site.nodes,
                    match site.waiting {
                        [Some(_), _] => "s",
                        [_, Some(_)] => "r",
                        _ => "",
                    },
                    site.after(sides, *edges, super::schedule::Move::Both).nodes,
                    moves.iter().map(|m| format!("{:?}", m.1)[..1].to_string()).collect::<String>()
                )
            })
            .collect()
    }
}
